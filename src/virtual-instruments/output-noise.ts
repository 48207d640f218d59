import { InputError } from "../errors.js";
import type { ComplexArray } from "../numeric/complex-array.js";
import { formatSi } from "../numeric/format-si.js";
import type { Amplifier } from "../rf/amplifier.js";

/**
 * Tout: the wave that leaves the amplifier, for a source of Γ at Ts and a receiver of ΓL.
 *
 *     Tout = |S21|²·[Tns(Γ) + Ts·(1 − |Γ|²)] / |(1 − Γ·S11)(1 − ΓL·S22) − Γ·ΓL·S12·S21|²
 *
 * It runs many times in a trial, so the complex arithmetic is written out.
 */
export function outputNoise(
  { frequencies, s11, s21, s12, s22, waves }: Amplifier,
  source: ComplexArray,
  temperature: number,
  receiver: ComplexArray,
): Float64Array {
  const { ta, tb, correlation } = waves;
  const tout = new Float64Array(frequencies.length);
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
    tout[at] = gain * (tns + temperature * (1 - returned));
    if (!Number.isFinite(tout[at])) throw unbounded(frequencies[at]);
  }
  return tout;
}

function unbounded(frequency: number): InputError {
  return new InputError(
    `the amplifier's output noise is not finite at ${formatSi(frequency, "Hz")}; look under bench and lines for a reflection of 0 dB or a value with the wrong prefix`,
  );
}
