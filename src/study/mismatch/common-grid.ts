// Brings a result and a source to the same frequencies. Nothing is extrapolated.
import { toRadians } from "../../numeric/angle.js";
import { abs, arg, conj, mul } from "../../numeric/complex.js";
import { type ComplexArray, complexAt } from "../../numeric/complex-array.js";
import { interpolate } from "../../numeric/interpolate.js";
import type { NoiseWaveArrays } from "../../rf/noise-waves.js";
import { END_TOLERANCE, holdsAll, resampleComplex } from "../../rf/resample.js";
import type { NoiseResult } from "./types.js";

/** A result that has been checked. */
export type KnownNoise = NoiseResult & Required<Pick<NoiseResult, "name" | "waves" | "flags">>;

/** A step this many times as long as those beside it is a gap in the file, not its spacing. */
const GAP = 4;
/** Halfway along a step that turns it by this much, a straight line loses 3 % of the correlation. */
const MAX_TURN = toRadians(30);

export const covers = (range: Float64Array, frequency: number): boolean =>
  frequency >= range[0] * (1 - END_TOLERANCE) &&
  frequency <= range[range.length - 1] * (1 + END_TOLERANCE);

/** The frequencies of a grid that lie between the ends of each range. */
export const within = (grid: Float64Array, ...ranges: Float64Array[]): Float64Array =>
  grid.filter((frequency) => ranges.every((range) => covers(range, frequency)));

/** The points of `from` below and above each frequency; the same one where it is on that point. */
function neighbours(from: Float64Array, to: Float64Array): [Int32Array, Int32Array] {
  const [below, above] = [new Int32Array(to.length), new Int32Array(to.length)];
  let point = 0;
  to.forEach((frequency, index) => {
    while (from[point + 1] <= frequency * (1 + END_TOLERANCE)) point++;
    const isBetween = frequency > from[point] * (1 + END_TOLERANCE) && point + 1 < from.length;
    below[index] = point;
    above[index] = isBetween ? point + 1 : point;
  });
  return [below, above];
}

function isGap(grid: Float64Array, below: number, above: number): boolean {
  const beside = Math.max(grid[below] - grid[below - 1] || 0, grid[above + 1] - grid[above] || 0);
  return beside > 0 && grid[above] - grid[below] > GAP * beside;
}

/** An S-parameter at other frequencies. It is NaN outside its own, and in their gaps. */
export function parameterOn(
  from: Float64Array,
  values: ComplexArray,
  to: Float64Array,
): ComplexArray {
  const [below, above] = neighbours(from, to);
  const { re, im } = holdsAll(from, within(to, from))
    ? {
        re: to.map((_, index) => values.re[below[index]]),
        im: to.map((_, index) => values.im[below[index]]),
      }
    : resampleComplex(from, values, to);
  to.forEach((frequency, index) => {
    if (covers(from, frequency) && !isGap(from, below[index], above[index])) return;
    re[index] = im[index] = Number.NaN;
  });
  return { re, im };
}

function turnsTooFar({ ta, correlation }: NoiseWaveArrays, below: number, above: number): boolean {
  const step = mul(complexAt(correlation, above), conj(complexAt(correlation, below)));
  // The phase of a correlation under a tenth of Ta hardly matters.
  return Math.abs(arg(step)) > MAX_TURN && abs(step) > 0.01 * ta[below] * ta[above];
}

/** A result on a grid inside its own. A frequency takes the flag of either neighbour. */
export function resultOn(result: KnownNoise, grid: Float64Array): KnownNoise {
  const { frequencies, waves, flags, covariance, uncertainties } = result;
  const [below, above] = neighbours(frequencies, grid);
  const snapped = grid.map((frequency, index) =>
    below[index] === above[index] ? frequencies[below[index]] : frequency,
  );
  const on = (values: Float64Array): Float64Array => interpolate(frequencies, values, snapped);
  const flagAt = (low: number, high: number): string =>
    flags[low] ||
    flags[high] ||
    (isGap(frequencies, low, high) || turnsTooFar(waves, low, high) ? "no-data" : "");
  const { ta, tb, tc, phiC } = uncertainties ?? {};
  return {
    ...result,
    frequencies: grid,
    waves: {
      ta: on(waves.ta),
      tb: on(waves.tb),
      correlation: { re: on(waves.correlation.re), im: on(waves.correlation.im) },
    },
    flags: Array.from(below, (low, index) => flagAt(low, above[index])),
    covariance: covariance?.map(on),
    uncertainties: ta && tb && tc && phiC && { ta: on(ta), tb: on(tb), tc: on(tc), phiC: on(phiC) },
  };
}

/** The width that each frequency stands for: its shorter step, so that a gap counts for nothing. */
export function widthsOf(grid: Float64Array): Float64Array {
  if (grid.length === 1) return Float64Array.of(1);
  return grid.map((frequency, index) =>
    Math.min(frequency - (grid[index - 1] ?? -Infinity), (grid[index + 1] ?? Infinity) - frequency),
  );
}

/** The weighted mean of the values that are known. */
export function bandMean(values: Float64Array, weights: Float64Array): number {
  let [sum, total] = [0, 0];
  for (let index = 0; index < values.length; index++) {
    if (!Number.isFinite(values[index])) continue;
    sum += weights[index] * values[index];
    total += weights[index];
  }
  return sum / total;
}
