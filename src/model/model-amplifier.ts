import { InputError } from "../errors.js";
import { abs2 } from "../numeric/complex.js";
import { complexArray, setComplex } from "../numeric/complex-array.js";
import { centre, drawAll } from "../numeric/distribution.js";
import { formatSi } from "../numeric/format-si.js";
import type { Amplifier } from "../rf/amplifier.js";
import { wavesFromChain } from "../rf/chain-noise.js";
import type { NoiseLaw } from "../rf/noise-law.js";
import { noiseWaveArraysOf } from "../rf/noise-waves.js";
import { scatteringFromChain } from "./chain-scattering.js";
import { sweepCircuit } from "./circuit.js";
import type { AmplifierDesign } from "./types.js";

/**
 * An amplifier's S-parameters and noise waves. `temperature` holds for every part that gives none
 * of its own, and a value that is a distribution counts as its centre. `noiseLaw` applies to every
 * physical temperature, and not to `tg`, `td` or a stated noise.
 */
export function modelAmplifier(
  design: AmplifierDesign,
  frequencies: Float64Array,
  temperature: number,
  noiseLaw?: NoiseLaw,
): Amplifier {
  const { circuit, transistors } = drawAll(design, centre);
  const chainAt = sweepCircuit(circuit, { frequencies, temperature, noiseLaw, transistors });
  const points = frequencies.length;
  const [s11, s21, s12, s22] = Array.from({ length: 4 }, () => complexArray(points));
  const waves = noiseWaveArraysOf(points, (index) => {
    const chain = chainAt(index);
    const s = scatteringFromChain(chain);
    const here = wavesFromChain(chain.noise);
    if (!(abs2(s.s21) > 0 && Number.isFinite(abs2(s.s11) + abs2(s.s21) + here.ta + here.tb))) {
      throw new InputError(
        `amplifier.circuit has no finite gain at ${formatSi(frequencies[index], "Hz")}; look for a shunt part of 0 ohm, a lossless resonance, or a value with the wrong prefix`,
      );
    }
    setComplex(s11, index, s.s11);
    setComplex(s21, index, s.s21);
    setComplex(s12, index, s.s12);
    setComplex(s22, index, s.s22);
    return here;
  });
  return { frequencies, s11, s21, s12, s22, waves };
}
