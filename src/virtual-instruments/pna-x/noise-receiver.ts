import { InputError } from "../../errors.js";
import type { ComplexArray } from "../../numeric/complex-array.js";
import type { Drawn } from "../../numeric/distribution.js";
import { formatSi } from "../../numeric/format-si.js";
import type { Random } from "../../numeric/random.js";
import type { Amplifier } from "../../rf/amplifier.js";
import type { NoiseLaw } from "../../rf/noise-law.js";
import { SEAMLESS } from "../junction.js";
import { phasors } from "../phasors.js";
import type { ReceiverSettings } from "../scenario.js";
import { detuned, reflectionOf, sourceTemperature, type Termination } from "../termination.js";

/** Two-point Gauss quadrature on this many panels per cycle averages a sine to 6e-6. */
const PANELS_PER_CYCLE = 16;
const GAUSS_NODE = 1 / (2 * Math.sqrt(3));
const MAX_CYCLES = 100;

/** ΓL. */
export function receiverInput(frequencies: Float64Array, reflection = 0, delay = 0): Termination {
  return {
    echo: phasors(frequencies, reflection, -2 * Math.PI * delay),
    delay: reflection === 0 ? 0 : delay,
    junction: SEAMLESS,
  };
}

/** Tout as a mean over the noise bandwidth, across which only the two echoes' phases change. */
export function noiseInBand(
  amplifier: Amplifier,
  source: Termination,
  temperature: number,
  receiver: Termination,
  bandwidth = 0,
  law?: NoiseLaw,
): Float64Array {
  const { frequencies } = amplifier;
  const offsets = quadratureOffsets(bandwidth, source.delay + receiver.delay);
  const tout = new Float64Array(frequencies.length);
  for (const offset of offsets) {
    const input = detuned(source, offset);
    const kelvin = sourceTemperature(input, temperature, frequencies, law);
    const load = reflectionOf(detuned(receiver, offset));
    addOutputNoise(tout, 1 / offsets.length, amplifier, reflectionOf(input), kelvin, load);
  }
  return tout;
}

/** Where to sample a band, from its middle, for an evenly weighted mean of a ripple of this delay. */
function quadratureOffsets(bandwidth: number, delay: number): number[] {
  const cycles = bandwidth * delay;
  if (cycles === 0) return [0];
  if (cycles > MAX_CYCLES) {
    throw new InputError(
      `bench.receiver.bandwidth (${formatSi(bandwidth, "Hz")}) spans over ${MAX_CYCLES} cycles of ripple, which leaves none to see; narrow it, or shorten the line or bench.receiver.delay`,
    );
  }
  const panels = Math.ceil(cycles * PANELS_PER_CYCLE);
  return Array.from({ length: 2 * panels }, (_, node) => {
    const inPanel = node % 2 === 0 ? 0.5 - GAUSS_NODE : 0.5 + GAUSS_NODE;
    return (((node >> 1) + inPanel) / panels - 0.5) * bandwidth;
  });
}

/**
 * Adds `weight` times Tout, the wave that leaves the amplifier, for a source of Γ at Ts and a receiver of ΓL.
 *
 *     Tout = |S21|²·[Tns(Γ) + Ts·(1 − |Γ|²)] / |(1 − Γ·S11)(1 − ΓL·S22) − Γ·ΓL·S12·S21|²
 *
 * It runs many times in a trial, so the complex arithmetic is written out.
 */
function addOutputNoise(
  tout: Float64Array,
  weight: number,
  { frequencies, s11, s21, s12, s22, waves }: Amplifier,
  source: ComplexArray,
  temperature: Float64Array,
  receiver: ComplexArray,
): void {
  const { ta, tb, correlation } = waves;
  for (let at = 0; at < tout.length; at++) {
    const re = source.re[at];
    const im = source.im[at];
    const loadRe = receiver.re[at];
    const loadIm = receiver.im[at];
    const inputRe = 1 - (re * s11.re[at] - im * s11.im[at]);
    const inputIm = -(re * s11.im[at] + im * s11.re[at]);
    const outputRe = 1 - (loadRe * s22.re[at] - loadIm * s22.im[at]);
    const outputIm = -(loadRe * s22.im[at] + loadIm * s22.re[at]);
    const endsRe = re * loadRe - im * loadIm;
    const endsIm = re * loadIm + im * loadRe;
    const throughRe = s12.re[at] * s21.re[at] - s12.im[at] * s21.im[at];
    const throughIm = s12.re[at] * s21.im[at] + s12.im[at] * s21.re[at];
    const loopRe =
      inputRe * outputRe - inputIm * outputIm - (endsRe * throughRe - endsIm * throughIm);
    const loopIm =
      inputRe * outputIm + inputIm * outputRe - (endsRe * throughIm + endsIm * throughRe);
    const gain = (s21.re[at] ** 2 + s21.im[at] ** 2) / (loopRe ** 2 + loopIm ** 2);
    const returned = re * re + im * im;
    const tns =
      ta[at] + returned * tb[at] + 2 * (re * correlation.re[at] - im * correlation.im[at]);
    tout[at] += weight * gain * (tns + temperature[at] * (1 - returned));
    if (!Number.isFinite(tout[at])) throw unbounded(frequencies[at]);
  }
}

function unbounded(frequency: number): InputError {
  return new InputError(
    `the amplifier's output noise is not finite at ${formatSi(frequency, "Hz")}; look under bench and lines for a reflection of 0 dB or a value with the wrong prefix`,
  );
}

/** The standard deviation of a trace, as a fraction of Tout plus the receiver's own noise. */
export function relativeJitter(settings: Drawn<ReceiverSettings>): number {
  const { jitter = 0, bandwidth, integrationTime, averages = 1 } = settings;
  const radiometer = bandwidth && integrationTime ? 1 / (bandwidth * integrationTime) : 0;
  return Math.sqrt((jitter ** 2 + radiometer) / averages);
}

/** Fills `reading` with what the receiver shows for gain·Tout, once its own noise is subtracted. */
export function detectNoise(
  reading: Float64Array,
  tout: Float64Array,
  gain: number,
  settings: Drawn<ReceiverSettings>,
  random: Random,
): void {
  const { noiseTemperature = 0, noiseTemperatureError = 0 } = settings;
  const jitter = relativeJitter(settings);
  if (jitter > 0) random.fillNormal(reading);
  for (let index = 0; index < reading.length; index++) {
    const incident = gain * tout[index];
    const scatter = (incident + noiseTemperature) * jitter * reading[index];
    reading[index] = incident + scatter - noiseTemperatureError;
  }
}
