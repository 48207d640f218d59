/** Each reading's noise and weight, judged from the residuals. */

import { median } from "../../numeric/median.js";
import type { Equations } from "../../numeric/normal-equations.js";
import { masked, mean, rms, roughness } from "../../numeric/sums.js";
import { spread, WINDOWS, windowsOf } from "../../numeric/windows.js";
import { inKelvin, roundingSteps } from "./file-errors.js";
import { GAIN } from "./model.js";
import { biweights, MANY_OUTLIERS, robustScale } from "./outliers.js";
import type { FitProblem } from "./problem.js";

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
  /** The fraction of the readings around each that are outliers, where they are many. */
  readonly crowding?: Float64Array;
  /** The residuals' robust standard deviation, as a fraction of the level. */
  readonly scale: number;
}

/** No receiver is steady to this fraction of its reading, so nothing smaller stands out. */
const MIN_SCALE = 1e-4;
/** Noise-free data needs a finite weight. */
const MIN_NOISE = 1e-6;
/** The noise is taken as proportional to the level, down to this fraction of the level's median. */
const MIN_LEVEL = 0.2;

/** What each trace's noise is proportional to. Switched readings have that of the sources. */
export function levelsOf({
  readings,
  predictions,
}: Pick<FitProblem, "readings" | "predictions">): Float64Array[] {
  const sources = readings.traces.filter(({ source }) => source);
  const typical = mean(sources.map(({ noiseTemperature }) => mean(noiseTemperature)));
  return readings.traces.map(({ source, usable }, at) => {
    const { level, columns } = predictions[at];
    const result = new Float64Array(level.length);
    if (readings.unknowns === "gain-and-offset") return result.fill(typical);
    if (!source) {
      for (let index = 0; index < level.length; index++) {
        result[index] = Math.abs(level[index]) + typical;
      }
      return result;
    }
    const whole = readings.unknowns === "gain" ? columns[GAIN] : level;
    const least = MIN_LEVEL * Math.abs(median(masked(whole, usable))) || typical;
    for (let index = 0; index < whole.length; index++) {
      result[index] = Math.max(whole[index], least);
    }
    return result;
  });
}

export function noiseOf(problem: FitProblem, equations: readonly Equations[]): TraceNoise[] {
  const levels = levelsOf(problem);
  return problem.readings.traces.map((trace, at) => {
    const steps = roundingSteps(trace);
    const kelvin = steps && trace.source ? inKelvin(steps, problem.sensitivities(at)) : steps;
    const rounding = kelvin ? rms(masked(kelvin, trace.usable)) / Math.sqrt(12) : 0;
    return traceNoise(trace.usable, equations[at].residuals, levels[at], rounding);
  });
}

/** The noise is at least `least`, in kelvin. */
function traceNoise(
  usable: Uint8Array,
  residuals: Float64Array,
  level: Float64Array,
  least: number,
): TraceNoise {
  const typical = rms(masked(level, usable));
  const rounding = least / typical;
  const relative = residuals.slice();
  for (let at = 0; at < relative.length; at++) relative[at] /= level[at];
  const z = masked(relative, usable);
  const scale = Math.max(robustScale(z), MIN_SCALE, rounding);
  const factors = biweights(z, scale, masked(level, usable));
  const sound = new Uint8Array(z.length);
  for (let at = 0; at < z.length; at++) sound[at] = Number(factors[at] > 0);
  const variance = whiteVariance(z, sound);
  const windows = windowsOf(z.length);
  const lost = windows.map(({ from, to }) => 1 - mean(sound.subarray(from, to)));
  const fractions = mean(lost) > MANY_OUTLIERS ? spread(windows, lost, z.length) : undefined;

  const white = new Float64Array(usable.length).fill(Infinity);
  const [robust, kept] = [new Float64Array(usable.length), new Uint8Array(usable.length)];
  const crowding = fractions && new Float64Array(usable.length);
  for (let index = 0, at = 0; index < usable.length; index++) {
    if (!usable[index]) continue;
    white[index] = Math.max(variance[at], rounding * rounding) * level[index] * level[index];
    robust[index] = factors[at];
    kept[index] = sound[at];
    if (crowding && fractions) crowding[index] = fractions[at];
    at++;
  }
  return { level, typical, white, robust, kept, crowding, scale };
}

/** Each window's variance, shrunk towards the others' as far as chance explains it (James-Stein). */
function whiteVariance(z: Float64Array, kept: Uint8Array): Float64Array {
  const windows = windowsOf(z.length);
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
    const hidden =
      crowding && robust[at] > 0
        ? (crowding[at] ** 2 * white[at] * reach) / (1.01 - crowding[at])
        : 0;
    variance[at] = misfit * noise.typical ** 2 + hidden;
  }
  return variance;
}

export function weightsOf({ white, robust }: TraceNoise, misfit: Float64Array): Float64Array {
  const weights = new Float64Array(white.length);
  for (let at = 0; at < white.length; at++) weights[at] = robust[at] / (white[at] + misfit[at]);
  return weights;
}
