import { InputError } from "../../errors.js";
import type { Drawn } from "../../numeric/distribution.js";
import { formatSi } from "../../numeric/format-si.js";
import type { Random } from "../../numeric/random.js";
import type { Amplifier } from "../../rf/amplifier.js";
import { SEAMLESS } from "../junction.js";
import { outputNoise } from "../output-noise.js";
import { phasors } from "../phasors.js";
import { reflectionOf, type Termination } from "../termination.js";
import type { ReceiverSettings } from "../types.js";

/** Two-point Gauss quadrature on this many panels per cycle averages a sine to 6e-6. */
const PANELS_PER_CYCLE = 16;
const GAUSS_NODE = 1 / (2 * Math.sqrt(3));
const MOST_CYCLES = 100;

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
): Float64Array {
  const noiseAt = (offset: number): Float64Array =>
    outputNoise(
      amplifier,
      reflectionOf(source, offset),
      temperature,
      reflectionOf(receiver, offset),
    );
  const cycles = bandwidth * (source.delay + receiver.delay);
  if (cycles === 0) return noiseAt(0);
  if (cycles > MOST_CYCLES) {
    throw new InputError(
      `bench.receiver.bandwidth (${formatSi(bandwidth, "Hz")}) spans over ${MOST_CYCLES} cycles of ripple, which leaves none to see; narrow it, or shorten the line or bench.receiver.delay`,
    );
  }
  const panels = Math.ceil(cycles * PANELS_PER_CYCLE);
  const mean = new Float64Array(amplifier.frequencies.length);
  for (let panel = 0; panel < panels; panel++) {
    const below = noiseAt(((panel + 0.5 - GAUSS_NODE) / panels - 0.5) * bandwidth);
    const above = noiseAt(((panel + 0.5 + GAUSS_NODE) / panels - 0.5) * bandwidth);
    for (let index = 0; index < mean.length; index++) {
      mean[index] += (below[index] + above[index]) / (2 * panels);
    }
  }
  return mean;
}

/** The standard deviation of a trace, as a share of Tout plus the receiver's own noise. */
function relativeJitter(settings: Drawn<ReceiverSettings>): number {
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
