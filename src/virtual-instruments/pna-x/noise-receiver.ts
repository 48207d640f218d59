import { InputError } from "../../errors.js";
import { mul } from "../../numeric/complex.js";
import { phasors } from "../../numeric/complex-array.js";
import type { Drawn } from "../../numeric/distribution.js";
import { formatSi } from "../../numeric/format-si.js";
import type { Random } from "../../numeric/random.js";
import type { NoiseLaw } from "../../rf/noise-law.js";
import type { Amplifier } from "../../rf/noise-waves.js";
import type { ReceiverSettings } from "../scenario.js";
import { detuned, SEAMLESS, sourceTemperature, type Termination } from "../termination.js";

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
    const isUniform = !input.warmParts && law !== "callen-welton";
    const kelvin = isUniform
      ? temperature
      : sourceTemperature(input, temperature, frequencies, law);
    addOutputNoise(tout, 1 / offsets.length, amplifier, input, kelvin, detuned(receiver, offset));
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
 * It runs ten times in a trial, so the complex arithmetic is written out, and the source's
 * reflection through its junction stays a ratio, Γ = n/d.
 */
function addOutputNoise(
  tout: Float64Array,
  weight: number,
  { frequencies, s11, s21, s12, s22, waves }: Amplifier,
  source: Termination,
  temperature: number | Float64Array,
  receiver: Termination,
): void {
  const { ta, tb } = waves;
  const { re: cRe, im: cIm } = waves.correlation;
  const { re: s11Re, im: s11Im } = s11;
  const { re: s21Re, im: s21Im } = s21;
  const { re: s12Re, im: s12Im } = s12;
  const { re: s22Re, im: s22Im } = s22;
  const { re: echoRe, im: echoIm } = source.echo;
  const { re: receiverRe, im: receiverIm } = receiver.echo;
  const { re: aRe, im: aIm } = source.junction.a;
  const { re: bRe, im: bIm } = source.junction.b;
  // The receiver's junction only rotates its echo.
  const { re: phasorRe, im: phasorIm } = mul(receiver.junction.a, receiver.junction.a);
  const table = typeof temperature === "number" ? undefined : temperature;
  const uniform = typeof temperature === "number" ? temperature : 0;
  let total = 0;
  for (let at = 0; at < tout.length; at++) {
    const re = echoRe[at];
    const im = echoIm[at];
    const nRe = aRe * re - aIm * im + bRe;
    const nIm = aRe * im + aIm * re + bIm;
    const dRe = bRe * re + bIm * im + aRe;
    const dIm = bRe * im - bIm * re - aIm;
    const loadRe = receiverRe[at] * phasorRe - receiverIm[at] * phasorIm;
    const loadIm = receiverRe[at] * phasorIm + receiverIm[at] * phasorRe;
    const inputRe = dRe - (nRe * s11Re[at] - nIm * s11Im[at]);
    const inputIm = dIm - (nRe * s11Im[at] + nIm * s11Re[at]);
    const outputRe = 1 - (loadRe * s22Re[at] - loadIm * s22Im[at]);
    const outputIm = -(loadRe * s22Im[at] + loadIm * s22Re[at]);
    const endsRe = nRe * loadRe - nIm * loadIm;
    const endsIm = nRe * loadIm + nIm * loadRe;
    const throughRe = s12Re[at] * s21Re[at] - s12Im[at] * s21Im[at];
    const throughIm = s12Re[at] * s21Im[at] + s12Im[at] * s21Re[at];
    const loopRe =
      inputRe * outputRe - inputIm * outputIm - (endsRe * throughRe - endsIm * throughIm);
    const loopIm =
      inputRe * outputIm + inputIm * outputRe - (endsRe * throughIm + endsIm * throughRe);
    const gain =
      (s21Re[at] * s21Re[at] + s21Im[at] * s21Im[at]) / (loopRe * loopRe + loopIm * loopIm);
    const sent = dRe * dRe + dIm * dIm;
    const returned = nRe * nRe + nIm * nIm;
    const beat = (nRe * dRe + nIm * dIm) * cRe[at] - (nIm * dRe - nRe * dIm) * cIm[at];
    const kelvin = table === undefined ? uniform : table[at];
    const noise =
      gain * (sent * ta[at] + returned * tb[at] + 2 * beat + kelvin * (sent - returned));
    tout[at] += weight * noise;
    total += noise;
  }
  if (!Number.isFinite(total))
    throw unbounded(
      frequencies[
        Math.max(
          tout.findIndex((value) => !Number.isFinite(value)),
          0,
        )
      ],
    );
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
