import type { IndexRange } from "../../numeric/index-range.js";
import { median } from "../../numeric/median.js";
import { evenParts, masked, runsOf } from "../../numeric/sums.js";
import { withoutTainted } from "./tainted-readings.js";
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
/** A step's fourth difference is this many times its height. That of a resolved ripple is far less. */
const JAG_OF_STEP = 3;
/** A run is compared with this many times its width on each side. */
const SURROUNDINGS = 3;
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

const peakOf = (values: Float64Array): number =>
  values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);

/** Whether a run holds a step that neither noise of this variance nor a smooth error makes. */
function isAbrupt(residuals: Float64Array, { from, to }: IndexRange, noise: number): boolean {
  const run = residuals.subarray(Math.max(from - 1, 0), to + 1);
  const jump = LEAST_JUMP_SHARE * peakOf(run);
  const least = Math.max(jump, PEAK * Math.sqrt(noise));
  if (!run.some((value, at) => at > 0 && Math.abs(value - run[at - 1]) > least)) return false;
  // The flanks of a fast ripple are steep too, but smooth.
  const near = residuals.subarray(Math.max(from - 4, 0), to + 4);
  return near.some((value, at) => {
    const jag = value - 4 * near[at - 1] + 6 * near[at - 2] - 4 * near[at - 3] + near[at - 4];
    return at >= 4 && Math.abs(jag) > JAG_OF_STEP * jump;
  });
}

/** A ripple that swells in one part of the band has other crests beside its highest. */
function standsAlone(
  residuals: Float64Array,
  usable: Uint8Array,
  { from, to }: IndexRange,
): boolean {
  const reach = SURROUNDINGS * (to - from);
  const beside = (start: number, end: number): number =>
    robustSigma(masked(residuals.subarray(start, end), usable.subarray(start, end)));
  const around = Math.max(beside(Math.max(from - reach, 0), from), beside(to, to + reach));
  return peakOf(residuals.subarray(from, to)) > PEAK * around;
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
  const [first, last] = [usable.indexOf(1), usable.lastIndexOf(1)];
  for (const run of runsOf(usable.length, (index) => exceeds(index, SKIRT))) {
    const { from, to } = run;
    const least = to - from > SPIKE_POINTS ? leastBand : 0;
    const isPeak = (value: number, at: number): boolean =>
      exceeds(from + at, PEAK) && Math.abs(value) > least;
    if (!residuals.subarray(from, to).some(isPeak)) continue;
    // At an end of the band, a run that grows gently is the curves falling behind the readings.
    const isInside = from > first && to <= last;
    if (
      isAbrupt(residuals, run, Math.min(white[from], NOISIEST * noise)) ||
      (isInside && standsAlone(residuals, usable, run))
    ) {
      kept.fill(0, from, to);
    }
  }
  return withoutTainted(kept, usable, residuals, noise + structure);
}
