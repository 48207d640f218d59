/** Errors that a file shows and the residuals cannot: rounding, smoothing, and a coarse grid's noise. */

import { powerToDb } from "../../numeric/decibel.js";
import { delaySpectrum } from "../../numeric/delay-spectrum.js";
import { fourthDifferences, STENCIL } from "../../numeric/fourth-differences.js";
import { linspace } from "../../numeric/linspace.js";
import { median, quantile } from "../../numeric/median.js";
import { addTo, magnitudes, masked, rms, roughness, times } from "../../numeric/sums.js";
import { T0 } from "../../rf/constants.js";
import { DENSE_FRACTION } from "../align-source.js";
import {
  type Input,
  matchedGainColumn,
  NEPERS_PER_DB,
  ofMatchedTa,
  SLOW_SPANS,
  SPLINE_NORM,
  statedInputs,
} from "./inputs.js";
import type { Sensitivities } from "./model.js";
import type { Readings, Trace } from "./readings.js";

export const COARSE_GAIN = "noise of the coarse matched gain";

/** The noise of a coarse matched result is followed on at most this many spans. */
const MAX_NOISE_SPANS = 48;
/** With fewer independent values than this, a file's noise cannot be told from the amplifier. */
const MIN_VALUES = 20;
/** Noise that was smoothed is over this many times as large on a scale of four times as many rows. */
const SMOOTHED = 1.6;
/** Less scatter than this fraction of the values is no receiver's noise. */
const MIN_SCATTER = 1e-6;

/** The inputs that the measurement states, with the errors that its files show by themselves. */
export const labelledInputs = (readings: Readings): Input[] => [
  ...statedInputs(readings),
  ...fileInputs(readings),
];

function fileInputs(readings: Readings): Input[] {
  // A line's ripple runs through many steps, so its rounding is white noise.
  const loads = readings.traces.filter(({ reflective }) => !reflective);
  return loads.flatMap((load) => {
    const { name, source, gain, power, usable } = load;
    const steps = roundingSteps(load);
    const scatter = (steps: Float64Array): Float64Array =>
      masked(
        roughness(power).map((value, at) => value / steps[at + 1]),
        usable.subarray(1, -1),
      );
    const inputs = steps
      ? rounded(name, scatter(steps), (size) => (trace, by) => {
          if (!source) return ofMatchedTa(readings, trace, by, size * steps[0]);
          return trace.source === source ? times(inKelvin(steps, by), size) : undefined;
        })
      : [];
    if (source || !gain) return inputs;
    const logGain = masked(gain, usable).map(Math.log);
    const step = stepOf(logGain);
    return [
      ...inputs,
      ...(step > 0
        ? rounded("the matched gain", times(roughness(logGain), 1 / step), (size) =>
            matchedGainColumn(size * step),
          )
        : []),
      ...coarseGain(readings, load, logGain),
    ];
  });
}

/**
 * The part of the rounding error that does not average down, in steps. It is 1/√12 where no noise
 * dithers the values, and falls as exp(−2π²σ²) with noise σ (Widrow and Kollár 2008).
 */
function rounded(
  name: string,
  scatter: Float64Array,
  column: (size: number) => Input["column"],
): Input[] {
  // The values' scatter holds at most the rounding's own 1/12 beside the noise.
  const dither = Math.max(rms(scatter) ** 2 - 1 / 12, 0);
  const size = Math.exp(-2 * Math.PI ** 2 * dither) / Math.sqrt(12);
  if (!(size > 0)) return [];
  return [
    {
      component: "noise",
      label: `rounding of ${name}`,
      spans: SLOW_SPANS,
      column: column(size / SPLINE_NORM),
    },
  ];
}

/** Changes of a source's readings, as changes of its prediction. */
export function inKelvin(changes: Float64Array, by: Sensitivities): Float64Array {
  const gain = by.gain();
  return changes.map((change, at) => (change * by.byReceiverNoise[at]) / gain[at]);
}

/** The step that each reading was saved to, in decibels or in its own unit, where that matters. */
export function roundingSteps({ source, power, usable }: Trace): Float64Array | undefined {
  const values = masked(power, usable);
  const saved = source?.noise.power ?? values;
  if (!hasTies(saved)) return undefined;
  const [step, ratio] = [stepOf(values), stepOf(saved.map(Math.log))];
  if (source && ratio > 0 && step === 0) return times(magnitudes(power), ratio);
  if (step > 0) return new Float64Array(power.length).fill(step);
  if (source || values.some((kelvin) => kelvin !== values[0])) return undefined;
  // One step of a noise figure can hold a whole band of a cryogenic amplifier.
  const figure = powerToDb(1 + values[0] / T0);
  const db = [0.1, 0.01].find((own) => Math.abs(figure / own - Math.round(figure / own)) < 1e-3);
  return db
    ? new Float64Array(power.length).fill(db * NEPERS_PER_DB * (T0 + values[0]))
    : undefined;
}

/** Rounding matters only where the noise leaves many neighbours equal. */
function hasTies(values: Float64Array): boolean {
  let ties = 0;
  for (let at = 1; at < values.length; at++)
    if (values[at] === values[at - 1] && values[at]) ties++;
  return ties > values.length / 10;
}

/** The spacing of the values' levels where it is even, and otherwise 0. */
function stepOf(values: Float64Array): number {
  if (!hasTies(values)) return 0;
  const sorted = values.filter(Number.isFinite).sort();
  const gaps = addTo(sorted.slice(1), sorted, -1).filter((gap) => gap > 0);
  return quantile(gaps, 0.25) > 0.75 * median(gaps) ? median(gaps) : 0;
}

/**
 * How many rows of a file hold one independent value, where it was smoothed or resampled. The values'
 * Hadamard deviation grows with the lag up to there.
 */
function correlationLength({ power, usable }: Trace): number {
  const readings = masked(power, usable);
  const values = times(readings, 1 / rms(readings));
  const differences = (lag: number): Float64Array =>
    values.subarray(4 * lag).map((last, at) => {
      const inner = values[at + lag] + values[at + 3 * lag];
      return values[at] + last - 4 * inner + 6 * values[at + 2 * lag];
    });
  const deviation = (lag: number): number => median(magnitudes(differences(lag)));
  const longest = Math.floor(values.length / MIN_VALUES);
  // On straight lines between far points, most differences are 0.
  const isGrowing = (lag: number): boolean =>
    deviation(lag) < MIN_SCATTER || deviation(4 * lag) > SMOOTHED * deviation(lag);
  let lag = 1;
  while (lag < longest && isGrowing(lag)) lag *= 2;
  return lag > 1 && !hasWhiteFloor(differences(1)) ? Math.min(lag, longest) : 1;
}

/** A fast ripple makes the deviation grow too, but leaves the median of the spectrum flat. */
function hasWhiteFloor(differences: Float64Array): boolean {
  const { length } = differences;
  const { step, amplitudes } = delaySpectrum(linspace(1, length, length), differences);
  const noise = amplitudes.map(
    (amplitude, at) => (amplitude * Math.sqrt(length)) / (2 * Math.sin(Math.PI * at * step)) ** 4,
  );
  const [slow, fast] = [1 / 16, 1 / 4].map((from) =>
    median(noise.subarray(from / step, (2 * from) / step)),
  );
  return slow < Math.max(SMOOTHED * fast, MIN_SCATTER);
}

/** Whether neighbouring readings share their noise, so that it passes as structure. */
export const isSmoothed = (trace: Trace): boolean => correlationLength(trace) > 1;

/** Interpolation turns the noise of a coarse or smoothed matched result into a smooth error of every source. */
function coarseGain(
  { traces, gainPerTa }: Readings,
  matched: Trace,
  logGain: Float64Array,
): Input[] {
  const stride = correlationLength(matched);
  const [grid, ta] = [matched.frequencies, matched.power].map((all) => masked(all, matched.usable));
  const independent = (values: Float64Array): Float64Array =>
    values.filter((_, at) => at % stride === 0);
  const count = Math.ceil(grid.length / stride);
  const densest = Math.max(...traces.map(({ source, usable }) => (source ? usable.length : 0)));
  if (count < STENCIL || count > DENSE_FRACTION * densest) return [];
  const scatter = (values: Float64Array): number =>
    rms(fourthDifferences(independent(grid), independent(values)));
  // On a dense grid G's own ripple is no error. Its noise is at most what Ta shows of the same readings.
  const noise = Math.min(
    scatter(addTo(logGain.slice(), ta, gainPerTa)),
    (stride > 1 && gainPerTa * scatter(ta)) || Infinity,
  );
  // The differences overlap, so a third are independent, and few give the variance poorly (Student).
  const widening = Math.sqrt(1 + 6 / Math.max(count - STENCIL - 5, 3));
  const spans = Math.min(count - 1, MAX_NOISE_SPANS);
  const column = matchedGainColumn(widening * noise * Math.sqrt(spans / (count - 1)));
  return [{ component: "noise", label: COARSE_GAIN, spans, column }];
}
