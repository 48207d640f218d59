import type { IndexRange } from "../../numeric/index-range.js";
import { median } from "../../numeric/median.js";
import { evenParts, masked, mean, rms, runsOf } from "./sums.js";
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
/** A run is compared with this many times its width on each side. */
const SURROUNDINGS = 3;
const MOST_STRAGGLERS = 8;
/** So many runs of outliers within so many readings are a crowd, as a broadcast band makes. */
const CROWD = { runs: 4, readings: 48 };
/** The readings in a crowd are clean if they have at most this many times the usual variance. */
const CLEAN = 2;
/** How far "around" a reading reaches, as a share of all. */
const ISLAND_SHARE = 0.03;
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
  const least = Math.max(LEAST_JUMP_SHARE * peakOf(run), PEAK * Math.sqrt(noise));
  return run.some((value, at) => at > 0 && Math.abs(value - run[at - 1]) > least);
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
  if (runsOf(kept.length, (index) => usable[index] > kept[index]).length === 0) return kept;
  const clean = withoutCrowds(
    withoutStragglers(kept, usable),
    usable,
    residuals,
    noise + structure,
  );
  return withoutIslands(clean, usable);
}

/** Among many outliers, the readings that pass do so by chance, and would hold the curves in place. */
function withoutStragglers(kept: Uint8Array, usable: Uint8Array): Uint8Array {
  const result = kept.slice();
  const isOutlier = (index: number): boolean => usable[index] > kept[index];
  const runs = runsOf(kept.length, isOutlier);
  runs.forEach(({ from, to }, at) => {
    const next = runs[at + 1] ?? { from: kept.length, to: kept.length };
    if (at === 0 && from < to - from) result.fill(0, 0, from);
    if (next.from - to < Math.min(to - from + next.to - next.from, MOST_STRAGGLERS))
      result.fill(0, to, next.from);
  });
  return result;
}

/** Between strong carriers lie weak ones, which pass as noise but all pull the same way. */
function withoutCrowds(
  kept: Uint8Array,
  usable: Uint8Array,
  residuals: Float64Array,
  variance: number,
): Uint8Array {
  const runs = runsOf(kept.length, (index) => usable[index] > kept[index]);
  const crowded = new Uint8Array(kept.length);
  runs.slice(CROWD.runs - 1).forEach((last, at) => {
    if (last.from - runs[at].to <= CROWD.readings) crowded.fill(1, runs[at].from, last.to);
  });
  const result = kept.slice();
  for (const { from, to } of runsOf(kept.length, (index) => crowded[index] === 1)) {
    const part = residuals.subarray(from, to);
    const all = masked(part, usable.subarray(from, to));
    // Interference only adds power, whereas a stretch that is merely noisy scatters both ways.
    if (mean(all) < mean(all.map(Math.abs)) / 2) continue;
    if (rms(masked(part, kept.subarray(from, to))) ** 2 > CLEAN * variance)
      result.fill(0, from, to);
  }
  return result;
}

/** Where most readings around are outliers, the curves bend to the rest, which then seem to fit. */
function withoutIslands(kept: Uint8Array, usable: Uint8Array): Uint8Array {
  const before = new Int32Array(kept.length + 1);
  for (let at = 0; at < kept.length; at++) before[at + 1] = before[at] + usable[at] - kept[at];
  const reach = Math.ceil(ISLAND_SHARE * kept.length);
  return kept.map((own, at) => {
    const [from, to] = [Math.max(at - reach, 0), Math.min(at + reach + 1, kept.length)];
    return 2 * (before[to] - before[from]) > to - from ? 0 : own;
  });
}
