/** Each reading's noise, judged from the residuals, and the robust loss that keeps interference out. */

import type { IndexRange } from "../../numeric/index-range.js";
import { median, NORMAL_MEDIAN, ofRank, quantile } from "../../numeric/median.js";
import {
  evenParts,
  magnitudes,
  masked,
  mean,
  rms,
  roughness,
  runsOf,
  times,
} from "../../numeric/sums.js";

/** What a trace's residuals tell of its errors. */
export interface TraceNoise {
  /** What the noise is proportional to, in kelvin. */
  readonly level: Float64Array;
  /** The level's rms. */
  readonly typical: number;
  /** The variance of each reading's independent noise, in K². */
  readonly white: Float64Array;
  /** The robust loss's factor on each weight: 1 for a sound reading, 0 for an outlier. */
  readonly robust: Float64Array;
  /** 1 where that factor is above 0. */
  readonly kept: Uint8Array;
  /** The runs of readings that lie beyond the cut-off, whether or not they were left out. */
  readonly excursions: readonly IndexRange[];
  /** The fraction of the readings around each that are outliers, where they are many. */
  readonly crowding?: Float64Array;
  /** The residuals' robust standard deviation, as a fraction of the level. */
  readonly scale: number;
}

/** Tukey's biweight is 95 % efficient with this cut-off, in standard deviations. */
const TUKEY = 4.685;
/** Among so many carriers the weak ones would drag the fit up, so the cut-off is that of 77 %. */
const CROWD = { fraction: 0.05, cutoff: 3 };
/** The lower quartile of the magnitude of a normal variable, and its upper decile. */
const [QUARTILE, DECILE] = [0.3186, 1.2816];
/** No receiver is steady to this fraction of its reading, so nothing smaller stands out. */
const MIN_SCALE = 1e-4;
/** Noise-free data needs a finite weight. */
const MIN_NOISE = 1e-6;
/** The noise is judged in this many windows, of at least this many readings. */
const WINDOWS = { count: 24, size: 40 };
/** With fewer outliers than this, the other readings keep their whole weight. */
const MANY_OUTLIERS = 0.02;
/** Interference is narrower than this fraction of the band, or else has sharp edges. */
const WIDE = 0.03;
const JAG_ORDER = 8;

const windowsOf = (length: number): IndexRange[] =>
  evenParts(length, Math.max(1, Math.min(WINDOWS.count, Math.floor(length / WINDOWS.size))));

/** Values of windows, on straight lines between their middles. */
function spread(
  windows: readonly IndexRange[],
  values: readonly number[],
  length: number,
): Float64Array {
  const result = new Float64Array(length).fill(values[values.length - 1]);
  let from = 0;
  windows.forEach((window, at) => {
    const middle = (window.from + window.to) >> 1;
    const before = values[at - 1] ?? values[at];
    for (let index = from; index < middle; index++) {
      result[index] = before + ((values[at] - before) * (index - from)) / (middle - from);
    }
    from = middle;
  });
  return result;
}

export function traceNoise(
  usable: Uint8Array,
  residuals: Float64Array,
  level: Float64Array,
): TraceNoise {
  const places = new Int32Array(usable.length);
  const relative = new Float64Array(usable.length);
  let count = 0;
  for (let at = 0; at < usable.length; at++) {
    if (!usable[at]) continue;
    places[count] = at;
    relative[count++] = residuals[at] / level[at];
  }
  const z = relative.subarray(0, count);
  const windows = windowsOf(count);
  const scale = Math.max(robustScale(z), MIN_SCALE);
  const { runs, kept, cutoff, variance } = outliersOf(z, scale, windows, () =>
    masked(level, usable),
  );

  const lost = ({ from, to }: IndexRange): number =>
    1 - mean(Float64Array.from(kept.subarray(from, to)));
  const isCrowded = runs.length > 0 && lost({ from: 0, to: count }) > MANY_OUTLIERS;
  const crowding = isCrowded ? spread(windows, windows.map(lost), count) : undefined;
  const result = {
    level,
    typical: rms(masked(level, usable)),
    white: new Float64Array(usable.length).fill(Infinity),
    robust: new Float64Array(usable.length),
    kept: new Uint8Array(usable.length),
    excursions: runs.map(({ from, to }) => ({ from: places[from], to: places[to - 1] + 1 })),
    crowding: crowding && new Float64Array(usable.length),
    scale,
  };
  for (let at = 0; at < count; at++) {
    const index = places[at];
    const ratio = cutoff ? z[at] / cutoff[at] : 0;
    result.white[index] = variance[at] * level[index] * level[index];
    result.robust[index] = isCrowded && Math.abs(ratio) < 1 ? (1 - ratio * ratio) ** 2 : kept[at];
    result.kept[index] = result.robust[index] > 0 ? 1 : 0;
    if (result.crowding && crowding) result.crowding[index] = crowding[at];
  }
  return result;
}

interface Outliers {
  readonly runs: readonly IndexRange[];
  readonly kept: Uint8Array;
  /** Absent where no reading comes near it. */
  readonly cutoff?: Float64Array;
  /** Of the white noise in the readings that are kept. */
  readonly variance: Float64Array;
}

/** `z` are the residuals over their level, and `scale` their robust standard deviation. */
function outliersOf(
  z: Float64Array,
  scale: number,
  windows: readonly IndexRange[],
  levelOf: () => Float64Array,
): Outliers {
  const { length } = z;
  const kept = new Uint8Array(length).fill(1);
  // Few readings give their scale poorly, and the cut-off must allow for that (Student).
  const limit = TUKEY * (1 + 30 / length);
  if (largest(z, 0, length) <= limit * scale)
    return { runs: [], kept, variance: whiteVariance(z, kept, windows) };

  // Interference only adds, so what scatters to both sides is noise or ripple, however large.
  const twoSided = windows.map(({ from, to }) => {
    const own = z.subarray(from, to);
    const tenth = Math.floor(own.length / 10);
    const [low, high] = [ofRank(own, tenth), ofRank(own, own.length - 1 - tenth)];
    return Math.max(scale, Math.min(-low, high) / DECILE);
  });
  // A window's own scale may be a third too low by chance, and so may a swell's flank.
  const widest = twoSided.map((own, at) =>
    Math.max(own, twoSided[at - 1] ?? 0, twoSided[at + 1] ?? 0),
  );
  // Noise grows with the level, but the model's errors need not shrink with it.
  const level = levelOf();
  const inKelvin = robustScale(times(z, level));
  const cutoff = spread(windows, widest, length);
  let beyond = 0;
  for (let at = 0; at < length; at++) {
    cutoff[at] = limit * Math.max(cutoff[at], inKelvin / level[at]);
    beyond += Number(z[at] > cutoff[at]);
  }
  if (beyond > CROWD.fraction * length) {
    for (let at = 0; at < length; at++) cutoff[at] *= CROWD.cutoff / TUKEY;
  }
  const runs = [1, -1].flatMap((sign) => runsOf(length, (at) => sign * z[at] > cutoff[at]));
  for (const { from, to } of runs) kept.fill(0, from, to);
  const variance = whiteVariance(z, kept, windows);
  if (runs.length === 0) return { runs, kept, variance };

  const jags = jaggedness(z);
  const isNoiseFree = median(jags) < scale / 10;
  for (const run of runs) {
    const isBroad = run.to - run.from > WIDE * length || run.from === 0 || run.to === length;
    const peak = largest(z, run.from, run.to);
    // The differences hardly reach the readings at either end, which must look like their neighbours.
    const isInside = run.from >= JAG_ORDER / 2 && run.to <= length - JAG_ORDER / 2;
    const beside = Math.max(
      largest(z, run.from - JAG_ORDER, run.from),
      largest(z, run.to, run.to + JAG_ORDER),
    );
    const isClean =
      isNoiseFree &&
      largest(jags, run.from - JAG_ORDER, run.to) < peak / 4 &&
      (isInside || peak < 3 * beside);
    if (isClean || (isBroad && isSmooth(z, run, peak, variance))) kept.fill(1, run.from, run.to);
  }
  return { runs, kept, cutoff, variance };
}

/**
 * The median's, where the residuals are smooth. Rough ones may be half carriers, so theirs comes from
 * the lower quartile and then from all that lie near, or from those below the fit alone.
 */
function robustScale(z: Float64Array): number {
  const [sizes, below, rough] = [
    new Float64Array(z.length),
    new Float64Array(z.length),
    roughness(z),
  ];
  let near = 0;
  let negative = 0;
  for (let at = 0; at < z.length; at++) {
    sizes[at] = Math.abs(z[at]);
    if (z[at] < 0) below[negative++] = -z[at];
  }
  for (let at = 0; at < rough.length; at++) rough[at] = Math.abs(rough[at]);
  const [plain, ofNeighbours] = [median(sizes) / NORMAL_MEDIAN, median(rough) / NORMAL_MEDIAN];
  if (!(ofNeighbours > plain / 2)) return plain;
  const limit = (TUKEY * quantile(sizes, 0.25)) / QUARTILE;
  for (let at = 0; at < z.length; at++) near += Number(sizes[at] <= limit);
  const both = quantile(sizes, near / z.length / 2) / NORMAL_MEDIAN;
  const ofBelow = median(below.subarray(0, negative)) / NORMAL_MEDIAN;
  return negative > z.length / 8 && ofBelow < both && ofNeighbours > 2 * ofBelow ? ofBelow : both;
}

export function largest(values: Float64Array, from: number, to: number): number {
  let most = 0;
  for (let at = Math.max(from, 0); at < Math.min(to, values.length); at++)
    most = Math.max(most, Math.abs(values[at]));
  return most;
}

/** Whether a run rises and falls without a jump, as the amplifier's own structure does. */
function isSmooth(
  z: Float64Array,
  { from, to }: IndexRange,
  peak: number,
  variance: Float64Array,
): boolean {
  const own = z.subarray(Math.max(from - 1, 0), to + 1);
  const jumps = own.subarray(1).map((value, at) => value - own[at]);
  return (
    to - from > 1 && largest(jumps, 0, jumps.length) < peak / 2 + TUKEY * Math.sqrt(variance[from])
  );
}

/**
 * The size of the eighth differences, scaled to keep white noise's. A spike keeps 0.6 of its height and
 * a step 0.3, but a ripple of six points a cycle only 0.01.
 */
function jaggedness(values: Float64Array): Float64Array {
  let result = values;
  for (let order = 0; order < JAG_ORDER; order += 2) result = roughness(result);
  // Each second difference was divided by √6, and the whole has a gain of √C(16, 8).
  for (let at = 0; at < result.length; at++)
    result[at] = (Math.abs(result[at]) * 36) / Math.sqrt(12870);
  return result;
}

/** Each window's variance, shrunk towards the others' as far as chance explains it (James-Stein). */
function whiteVariance(
  z: Float64Array,
  kept: Uint8Array,
  windows: readonly IndexRange[],
): Float64Array {
  const meanSquare = (values: Float64Array): number =>
    Math.max(rms(roughness(values)), MIN_NOISE) ** 2;
  const whole = meanSquare(masked(z, kept)) || MIN_NOISE ** 2;
  const own = windows.map(({ from, to }) => {
    const values = masked(z.subarray(from, to), kept.subarray(from, to));
    return values.length > WINDOWS.size / 4 ? meanSquare(values) : whole;
  });
  const logs = own.map(Math.log);
  const centre = mean(logs);
  // Neighbouring differences share readings, so n of them have about n/2 degrees of freedom.
  const chance = 4 / (z.length / windows.length);
  const trust = Math.max(0, 1 - chance / mean(logs.map((log) => (log - centre) ** 2)) || 0);
  const shrunk = logs.map((log) => Math.exp(centre + trust * (log - centre)));
  // The last factor is the mean of a variance that few readings give (Student).
  const unbias =
    mean(own.map((value, at) => value / shrunk[at])) * (1 + 4 / Math.max(z.length - 6, 2));
  return spread(
    windows,
    shrunk.map((value) => value * unbias),
    z.length,
  );
}

/**
 * The variance of white noise that would harm the curves as a trace's structure does. Carriers too
 * weak to stand out are about as many as those that do, and bias the `reach` readings of a span alike.
 */
export function misfitVariance(noise: TraceNoise, misfit: number, reach: number): Float64Array {
  const { level, white, crowding, robust } = noise;
  const variance = new Float64Array(level.length);
  for (let at = 0; at < level.length; at++) {
    const hidden = crowding && robust[at] > 0 ? crowding[at] ** 2 * white[at] * reach : 0;
    variance[at] = misfit * noise.typical ** 2 + hidden;
  }
  return variance;
}

export function weightsOf({ white, robust }: TraceNoise, misfit: Float64Array): Float64Array {
  const weights = new Float64Array(white.length);
  for (let at = 0; at < white.length; at++) weights[at] = robust[at] / (white[at] + misfit[at]);
  return weights;
}

/**
 * The weights of one pass of quantile regression (Koenker and Bassett 1978). A low quantile starts
 * the fit beneath interference, from where Tukey's loss finds the sound readings.
 */
export function quantileWeights(
  usable: Uint8Array,
  residuals: Float64Array,
  fraction: number,
): Float64Array {
  const least = quantile(magnitudes(masked(residuals, usable)), 0.25) || 1e-30;
  const weights = new Float64Array(usable.length);
  for (let at = 0; at < usable.length; at++) {
    if (!usable[at]) continue;
    const residual = residuals[at];
    weights[at] = (residual > 0 ? fraction : 1 - fraction) / Math.max(Math.abs(residual), least);
  }
  return weights;
}
