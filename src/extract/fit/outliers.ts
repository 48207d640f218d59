import { median } from "../../numeric/median.js";
import { evenParts, masked, runsOf } from "./sums.js";
import { roughness, thinned } from "./white-noise.js";

/** The standard deviation of normal noise over its median absolute value. */
const SIGMA_PER_MEDIAN = 1.4826;
/** In standard deviations: an outlier's peak, and the skirts that go with it. */
const PEAK = 5;
const SKIRT = 2.5;
/** A wider run may be the splines' own error, unless it is this share of the level. */
const SPIKE_POINTS = 3;
const LEAST_BAND_SHARE = 0.01;
/** Dense interference would pass as noise, so no variance counts as more than this times the median. */
const NOISIEST = 10;
const LEAST_JUMP_SHARE = 0.25;
const SCREENED_PARTS = 6;
const SCREEN = 8;

const robustSigma = (values: Float64Array): number =>
  SIGMA_PER_MEDIAN * median(thinned(values).map(Math.abs));

/** The usable readings, less those so far from the rest, or so jagged, that they would wreck a first fit. */
export function screenReadings(level: Float64Array, usable: Uint8Array): Uint8Array {
  const kept = usable.slice();
  for (const { from, to } of evenParts(level.length, SCREENED_PARTS)) {
    const values = masked(level.subarray(from, to), usable.subarray(from, to));
    if (values.length === 0) continue;
    const centre = median(thinned(values));
    const spread = robustSigma(values.map((value) => value - centre));
    const reach = SCREEN * spread + LEAST_BAND_SHARE * Math.abs(centre);
    for (let index = from; index < to; index++) {
      if (Math.abs(level[index] - centre) > reach) kept[index] = 0;
    }
  }
  const squares = roughness(level);
  const roughest = (SCREEN * SIGMA_PER_MEDIAN) ** 2 * median(thinned(masked(squares, usable)));
  squares.forEach((square, index) => {
    if (square > roughest) kept[index] = 0;
  });
  return kept;
}

/** At an end of the band, a run that grows gently is the curves falling behind the readings. */
function isAbrupt(run: Float64Array): boolean {
  const peak = run.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  return run.some((value, at) => at > 0 && Math.abs(value - run[at - 1]) > LEAST_JUMP_SHARE * peak);
}

/** The usable readings, less the spikes and bands that stand out from the noise and the misfit. */
export function dropOutliers(
  residuals: Float64Array,
  level: Float64Array,
  white: Float64Array,
  usable: Uint8Array,
): Uint8Array {
  const noise = median(thinned(masked(white, usable)));
  const structure = Math.max(0, robustSigma(masked(residuals, usable)) ** 2 - noise);
  const exceeds = (index: number, sigmas: number): boolean =>
    usable[index] === 1 &&
    residuals[index] ** 2 > sigmas ** 2 * (Math.min(white[index], NOISIEST * noise) + structure);
  const leastBand = LEAST_BAND_SHARE * robustSigma(masked(level, usable));

  const kept = usable.slice();
  for (const { from, to } of runsOf(usable.length, (index) => exceeds(index, SKIRT))) {
    const least = to - from > SPIKE_POINTS ? leastBand : 0;
    const isPeak = (value: number, at: number): boolean =>
      exceeds(from + at, PEAK) && Math.abs(value) > least;
    if (!residuals.subarray(from, to).some(isPeak)) continue;
    const isAtEnd = from <= usable.indexOf(1) || to > usable.lastIndexOf(1);
    if (!isAtEnd || isAbrupt(residuals.subarray(Math.max(from - 1, 0), to + 1)))
      kept.fill(0, from, to);
  }
  return kept;
}
