import { abs2, mul, ONE, sub } from "../numeric/complex.js";
import { type ComplexArray, complexAt } from "../numeric/complex-array.js";
import type { Amplifier } from "../rf/amplifier.js";
import { sMatrixAt } from "../rf/network.js";
import { inputNoise, noiseWavesAt } from "../rf/noise-waves.js";

/** Tout: the wave that leaves the amplifier, for a source at this temperature and a receiver of ΓL. */
export function outputNoise(
  amplifier: Amplifier,
  source: ComplexArray,
  temperature: number,
  receiver: ComplexArray,
): Float64Array {
  return amplifier.frequencies.map((_, index) => {
    const { s11, s21, s12, s22 } = sMatrixAt(amplifier, index);
    const [gamma, load] = [complexAt(source, index), complexAt(receiver, index)];
    const loop = sub(
      mul(sub(ONE, mul(gamma, s11)), sub(ONE, mul(load, s22))),
      mul(mul(gamma, load), mul(s12, s21)),
    );
    const atInput =
      inputNoise(noiseWavesAt(amplifier.waves, index), gamma) + temperature * (1 - abs2(gamma));
    return (abs2(s21) * atInput) / abs2(loop);
  });
}
