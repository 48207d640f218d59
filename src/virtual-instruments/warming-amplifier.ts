import { modelAmplifier } from "../model/model-amplifier.js";
import type { AmplifierDesign } from "../model/types.js";
import { amplitudeFromDb } from "../numeric/decibel.js";
import type { Amplifier } from "../rf/amplifier.js";

/** The second run of the model is this much warmer: far enough that rounding does not show. */
const SPAN = 100;

function blend(from: Float64Array, to: Float64Array, share: number): Float64Array {
  const result = new Float64Array(from.length);
  for (let index = 0; index < from.length; index++) {
    result[index] = from[index] + share * (to[index] - from[index]);
  }
  return result;
}

function scaled(values: Float64Array, factor: number): Float64Array {
  const result = new Float64Array(values.length);
  for (let index = 0; index < values.length; index++) result[index] = factor * values[index];
  return result;
}

/** An amplifier at any physical temperature. Its noise is linear in that, so two models serve. */
export class WarmingAmplifier {
  /** At the scenario's temperature. */
  readonly nominal: Amplifier;
  #warmer: Amplifier | undefined;

  constructor(
    readonly design: AmplifierDesign,
    frequencies: Float64Array,
    readonly temperature: number,
  ) {
    this.nominal = modelAmplifier(design, frequencies, temperature);
  }

  /** `gainCoefficient` is in dB/K. */
  at(temperature: number, gainCoefficient = 0): Amplifier {
    const { nominal } = this;
    const rise = temperature - this.temperature;
    if (rise === 0) return nominal;
    this.#warmer ??= modelAmplifier(this.design, nominal.frequencies, this.temperature + SPAN);
    const [from, to, share] = [nominal.waves, this.#warmer.waves, rise / SPAN];
    const gain = amplitudeFromDb(gainCoefficient * rise);
    return {
      ...nominal,
      s21: { re: scaled(nominal.s21.re, gain), im: scaled(nominal.s21.im, gain) },
      waves: {
        ta: blend(from.ta, to.ta, share),
        tb: blend(from.tb, to.tb, share),
        correlation: {
          re: blend(from.correlation.re, to.correlation.re, share),
          im: blend(from.correlation.im, to.correlation.im, share),
        },
      },
    };
  }
}
