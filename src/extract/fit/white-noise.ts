import { interpolate } from "../../numeric/interpolate.js";
import { median } from "../../numeric/median.js";
import { evenParts, masked, mean, rms } from "../../numeric/sums.js";

/** No reading is taken to be better than this share of its trace's level. */
const PRECISION = 1e-5;
const POINTS_PER_PART = 160;
const MOST_PARTS = 16;
/** Squares count as no more than this many times their median: 3.7 σ for normal noise. */
const CLIP = 30;
/** The shares of the variance that may grow with the square of the reading, as a radiometer's does. */
const PROPORTIONAL_SHARES = [0, 0.6, 0.9, 0.99];
/** Enough readings to tell those shares apart. */
const SAMPLE = 2000;
/** So many neighbours have a noise of their own where they show this many times their part's variance. */
const BURST_POINTS = 16;
const BURST = 4;
/** The median of χ² with one degree of freedom. */
export const MEDIAN_SQUARE = 0.455;

/** Each value's squared second difference, scaled to the variance of white noise. */
export function roughness(values: Float64Array): Float64Array {
  const squares = new Float64Array(values.length);
  for (let index = 0; index < values.length && values.length > 2; index++) {
    const at = Math.min(Math.max(index, 1), values.length - 2);
    squares[index] = (values[at - 1] - 2 * values[at] + values[at + 1]) ** 2 / 6;
  }
  return squares;
}

/** At most about `SAMPLE` values, evenly picked. */
export function thinned(values: Float64Array): Float64Array {
  const stride = Math.ceil(values.length / SAMPLE);
  return new Float64Array(Math.floor(values.length / stride)).map((_, at) => values[at * stride]);
}

function clippedMean(squares: Float64Array): number {
  const most = CLIP * median(thinned(squares));
  let sum = 0;
  for (let index = 0; index < squares.length; index++) sum += Math.min(squares[index], most);
  return sum / squares.length;
}

/** The share under which the squares are likeliest, where the levels have an rms of 1. */
function proportionalShare(squares: Float64Array, levels: Float64Array): number {
  const scores = PROPORTIONAL_SHARES.map((share) => {
    const shapes = levels.map((level) => 1 - share + share * level * level);
    const scale = clippedMean(squares.map((square, index) => square / shapes[index]));
    return Math.log(scale) + mean(shapes.map(Math.log));
  });
  return PROPORTIONAL_SHARES[Math.max(0, scores.indexOf(Math.min(...scores)))];
}

/** Noise may rise faster than the parts can follow, as where the gain rolls off at a band's end. */
function raiseBursts(variances: Float64Array, squares: Float64Array, kept: Uint8Array): void {
  let row = 0;
  for (const { from, to } of evenParts(squares.length, Math.ceil(squares.length / BURST_POINTS))) {
    const start = row;
    for (let count = from; count < to; row++) count += kept[row];
    const burst = squares.subarray(from, to);
    const least = BURST * variances[row - 1];
    if (mean(burst) <= least) continue;
    // The median passes over a spike.
    const variance = Math.min(mean(burst), median(burst) / MEDIAN_SQUARE);
    if (variance > least) variances.fill(variance, start, row);
  }
}

/**
 * The variance of each reading's independent noise, from the differences between neighbouring
 * residuals, which smooth errors hardly enter. It follows the frequency and the reading's level.
 */
export function whiteNoise(
  frequencies: Float64Array,
  residuals: Float64Array,
  level: Float64Array,
  kept: Uint8Array,
): Float64Array {
  const squares = roughness(masked(residuals, kept));
  const levels = masked(level, kept);
  const typical = rms(levels);
  const share = proportionalShare(
    thinned(squares),
    thinned(levels).map((value) => value / typical),
  );
  const shape = (value: number): number => 1 - share + share * (value / typical) ** 2;
  for (let index = 0; index < squares.length; index++) squares[index] /= shape(levels[index]);

  const count = Math.min(Math.max(Math.floor(squares.length / POINTS_PER_PART), 1), MOST_PARTS);
  const parts = evenParts(squares.length, count);
  const keptFrequencies = masked(frequencies, kept);
  const variances = interpolate(
    Float64Array.from(parts, ({ from, to }) => keptFrequencies[(from + to) >> 1]),
    Float64Array.from(parts, ({ from, to }) => clippedMean(squares.subarray(from, to))),
    frequencies,
  );
  raiseBursts(variances, squares, kept);
  for (let index = 0; index < variances.length; index++) {
    const scale = kept[index] ? shape(level[index]) : 1;
    variances[index] = variances[index] * scale + (PRECISION * typical) ** 2;
  }
  return variances;
}
