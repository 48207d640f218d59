/**
 * The measurement model. For a source of reflection Γ at Ts, in a cooldown of gain d:
 *
 *   reading = G·[d·N/|1 − Γ·S11|² + q],   N = Ta + |Γ|²·Tb + 2·Re(Γ·C) + Ts·(1 − |Γ|²)
 *
 * where q is the receiver's noise at the amplifier's input. With an unknown offset q takes Ta's
 * place as a curve, and the other curves are the waves that leave the input: Tunc and C + S11·Ta.
 * Residuals and derivatives are in kelvin of N.
 */

import { type Complex, ZERO } from "../../numeric/complex.js";
import { type ComplexArray, complexArray, phasors } from "../../numeric/complex-array.js";
import { delayed } from "../../rf/delay.js";
import type { Readings, Series } from "./readings.js";

/** The curves, in the order of every list of them. The gain's is its logarithm. */
export const [TA, TB, C_RE, C_IM, GAIN] = [0, 1, 2, 3, 4];
export const CURVES = [TA, TB, C_RE, C_IM, GAIN];

/** The values of the unknowns at the frequencies of one series. */
export interface Values {
  /** C's two are without `phasor`. */
  readonly curves: readonly Float64Array[];
  /** exp(−jω·τ) for C's mean delay τ, which the splines then need not follow. */
  readonly phasor: ComplexArray;
  /** ln d. */
  readonly drift: number;
  /** The source's round trip while Γ was measured, minus that in the noise cooldown, in seconds. */
  readonly delay: number;
  /** An error of the source's own noise, in kelvin of N. */
  readonly excess: number;
}

export interface Prediction {
  /** Measured minus predicted. */
  readonly residuals: Float64Array;
  /** d·N, which is also the derivative by ln d. */
  readonly level: Float64Array;
  /** The derivative by each curve. */
  readonly columns: readonly Float64Array[];
  /** The derivative by the source's delay, where that is fitted. */
  readonly byDelay?: Float64Array;
}

export function emptyPrediction(length: number, byDelay?: Float64Array): Prediction {
  const empty = (): Float64Array => new Float64Array(length);
  return { residuals: empty(), level: empty(), columns: CURVES.map(empty), byDelay };
}

export const phasorOf = (frequencies: Float64Array, delay: number): ComplexArray =>
  phasors(frequencies, 1, -2 * Math.PI * delay);

type Terms = Pick<Readings, "unknowns" | "gainPerTa">;

/** Γ in the noise cooldown. */
const reflectionOf = ({ frequencies, reflection }: Series, delay: number): ComplexArray =>
  delay === 0 ? reflection : delayed(frequencies, reflection, -delay);

/** Predicts a source's readings. */
export function predict(terms: Terms, series: Series, values: Values, result: Prediction): void {
  const { power, gain, matchedTa, noiseTemperature, receiverNoise } = series;
  const { re: gammaRe, im: gammaIm } = reflectionOf(series, values.delay);
  const { re: s11Re, im: s11Im } = series.s11;
  const { re: cos, im: sin } = values.phasor;
  const [ta, tb, cRe, cIm, logGain] = values.curves;
  const [byTa, byTb, byRe, byIm, byGain] = result.columns;
  const { residuals, level, byDelay } = result;
  const d = Math.exp(values.drift);
  const { excess } = values;
  const beta = terms.gainPerTa;
  const hasOffset = terms.unknowns === "gain-and-offset";
  for (let at = 0; at < residuals.length; at++) {
    const re = gammaRe[at];
    const im = gammaIm[at];
    const sRe = s11Re[at];
    const sIm = s11Im[at];
    const c = cos[at];
    const s = sin[at];
    const x = cRe[at];
    const y = cIm[at];
    const background = ta[at];
    const reflected = re * re + im * im;
    const loopRe = 1 - re * sRe + im * sIm;
    const loopIm = re * sIm + im * sRe;
    const mismatch = loopRe * loopRe + loopIm * loopIm;
    // What multiplies C: Γ, or Γ·conj(1 − Γ·S11) for the wave that leaves the input.
    const factorRe = hasOffset ? re - reflected * sRe : re;
    const factorIm = hasOffset ? im + reflected * sIm : im;
    const ofRe = 2 * d * (factorRe * c - factorIm * s);
    const ofIm = -2 * d * (factorRe * s + factorIm * c);
    const own = (hasOffset ? 0 : background) + reflected * tb[at] + excess;
    const noise = d * (own + noiseTemperature[at] * (1 - reflected)) + ofRe * x + ofIm * y;
    byTb[at] = d * reflected;
    byRe[at] = ofRe;
    byIm[at] = ofIm;
    level[at] = noise;
    if (byDelay !== undefined) {
      const turning =
        d * (re * (x * s + y * c) + im * (x * c - y * s)) + (noise * loopIm) / mismatch;
      byDelay[at] = -4 * Math.PI * series.frequencies[at] * turning;
    }
    if (matchedTa !== undefined && gain !== undefined) {
      const corrected = gain[at] * (1 + beta * (matchedTa[at] - background));
      residuals[at] = (power[at] * mismatch) / corrected - noise;
      byTa[at] = d - beta * noise;
    } else {
      const offset = hasOffset ? background : receiverNoise ? receiverNoise[at] : 0;
      const whole = Math.exp(logGain[at]) * (gain ? gain[at] : 1);
      residuals[at] = (power[at] / whole - offset) * mismatch - noise;
      byTa[at] = hasOffset ? mismatch : d;
      byGain[at] = noise + offset * mismatch;
    }
  }
}

/**
 * Predicts the matched result's Ta. The divisor makes the residual linear in the two readings
 * behind it, so that a noisy G leaves no bias.
 */
export function predictMatched(
  terms: Terms,
  series: Series,
  values: Values,
  result: Prediction,
): void {
  const { power } = series;
  const ta = values.curves[TA];
  const beta = terms.gainPerTa;
  const { residuals, level } = result;
  for (let at = 0; at < residuals.length; at++) {
    const excess = power[at] - ta[at];
    residuals[at] = excess / Math.max(1 + beta * excess, MIN_DIVISOR);
  }
  level.set(ta);
  if (result.columns[TA][0] !== 1) result.columns[TA].fill(1);
}

const MIN_DIVISOR = 0.1;

/** How the prediction moves with what was measured beside the readings. */
export interface Sensitivities {
  readonly frequencies: Float64Array;
  /** Γ in the noise cooldown. */
  readonly reflection: ComplexArray;
  readonly correlation: ComplexArray;
  /** The prediction changes by Re(byReflection·δΓ) + Re(byS11·δS11). */
  readonly byReflection: ComplexArray;
  readonly byS11: ComplexArray;
  /** By the logarithm of the cooldown's gain. */
  readonly byDrift: Float64Array;
  readonly byTemperature: Float64Array;
  /** The gain that the readings are divided by. */
  readonly gain: () => Float64Array;
  /** By q. */
  readonly byReceiverNoise: Float64Array;
}

/** `prediction` is that for these values. */
export function sensitivitiesOf(
  terms: Terms,
  series: Series,
  values: Values,
  { level }: Prediction,
): Sensitivities {
  const { frequencies, s11, noiseTemperature } = series;
  const { length } = frequencies;
  const reflection = reflectionOf(series, values.delay);
  const [correlation, byReflection, byS11] = [0, 1, 2].map(() => complexArray(length));
  const [byTemperature, byReceiverNoise] = [new Float64Array(length), new Float64Array(length)];
  const [, tb, cRe, cIm] = values.curves;
  const d = Math.exp(values.drift);
  const leaving = terms.unknowns === "gain-and-offset" ? 2 * d : 0;
  const { re: cos, im: sin } = values.phasor;
  for (let at = 0; at < length; at++) {
    const re = reflection.re[at];
    const im = reflection.im[at];
    const sRe = s11.re[at];
    const sIm = s11.im[at];
    const x = cRe[at] * cos[at] - cIm[at] * sin[at];
    const y = cRe[at] * sin[at] + cIm[at] * cos[at];
    const reflected = re * re + im * im;
    const loopRe = 1 - re * sRe + im * sIm;
    const loopIm = re * sIm + im * sRe;
    const mismatch = loopRe * loopRe + loopIm * loopIm;
    // 2·d·N/(1 − Γ·S11), the derivative of the mismatch factor.
    const uRe = (2 * level[at] * loopRe) / mismatch;
    const uIm = (2 * level[at] * loopIm) / mismatch;
    const contrast = 2 * (d * (tb[at] - noiseTemperature[at]) - leaving * (x * sRe + y * sIm));
    correlation.re[at] = x;
    correlation.im[at] = y;
    byReflection.re[at] = contrast * re + 2 * d * x + uRe * sRe - uIm * sIm;
    byReflection.im[at] = -contrast * im + 2 * d * y + uRe * sIm + uIm * sRe;
    byS11.re[at] = uRe * re - uIm * im - leaving * reflected * x;
    byS11.im[at] = uRe * im + uIm * re + leaving * reflected * y;
    byTemperature[at] = d * (1 - reflected);
    byReceiverNoise[at] = mismatch;
  }
  return {
    frequencies,
    reflection,
    correlation,
    byReflection,
    byS11,
    byDrift: level,
    byTemperature,
    gain: () => values.curves[GAIN].map((log, at) => Math.exp(log) * (series.gain?.[at] ?? 1)),
    byReceiverNoise,
  };
}

/** An error of a reflection: δΓ = constant + linear·Γ + quadratic·Γ². */
export interface ReflectionError {
  readonly constant?: Complex;
  readonly linear?: Complex;
  readonly quadratic?: Complex;
  /** The error is proportional to frequency, and has the above size at this one. */
  readonly risesTo?: number;
}

/** Re(by·δΓ) at each frequency. */
export function effectOf(
  { constant = ZERO, linear = ZERO, quadratic = ZERO, risesTo }: ReflectionError,
  frequencies: Float64Array,
  { re: gammaRe, im: gammaIm }: ComplexArray,
  { re: byRe, im: byIm }: ComplexArray,
): Float64Array {
  const { re: aRe, im: aIm } = constant;
  const { re: bRe, im: bIm } = linear;
  const { re: cRe, im: cIm } = quadratic;
  const effect = new Float64Array(frequencies.length);
  for (let at = 0; at < effect.length; at++) {
    const re = gammaRe[at];
    const im = gammaIm[at];
    const innerRe = bRe + cRe * re - cIm * im;
    const innerIm = bIm + cRe * im + cIm * re;
    effect[at] =
      byRe[at] * (aRe + innerRe * re - innerIm * im) -
      byIm[at] * (aIm + innerRe * im + innerIm * re);
  }
  if (risesTo) for (let at = 0; at < effect.length; at++) effect[at] *= frequencies[at] / risesTo;
  return effect;
}

/** Γ with its own phase, and the mean |Γ|² of the nearest whole cycle. It suits a plain line only. */
export function cycleAveraged(
  { frequencies, reflection: { re, im } }: Series,
  delay: number,
): ComplexArray {
  const result = complexArray(frequencies.length);
  const period = 1 / delay;
  const lastStart = frequencies[frequencies.length - 1] - period;
  const reflected = (index: number): number => re[index] * re[index] + im[index] * im[index];
  for (let index = 0, from = 0, to = 0, sum = 0; index < re.length; index++) {
    const start = Math.max(Math.min(frequencies[index] - period / 2, lastStart), frequencies[0]);
    while (to < re.length && frequencies[to] <= start + period) sum += reflected(to++);
    while (frequencies[from] < start) sum -= reflected(from++);
    const factor = Math.sqrt(sum / ((to - from) * reflected(index))) || 1;
    result.re[index] = factor * re[index];
    result.im[index] = factor * im[index];
  }
  return result;
}
