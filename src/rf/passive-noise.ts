import { abs2, add, conj, div, mul, scale, sub } from "../numeric/complex.js";
import type { SMatrix } from "./network.js";
import type { NoiseWaves } from "./noise-waves.js";

/** Input noise waves of a passive two-port, whose outgoing waves have T·(I − S·Sᴴ) (Bosma 1967). */
export function passiveNoise({ s11, s21, s12, s22 }: SMatrix, temperature: number): NoiseWaves {
  const atInput = temperature * (1 - abs2(s11) - abs2(s12));
  const atOutput = temperature * (1 - abs2(s21) - abs2(s22));
  const between = scale(add(mul(s11, conj(s21)), mul(s12, conj(s22))), -temperature);
  // With outgoing waves c1 and c2: A = c2/S21 and B = c1 − S11·A.
  const ta = atOutput / abs2(s21);
  const inputWithA = div(between, conj(s21));
  return {
    ta,
    tb: atInput + abs2(s11) * ta - 2 * mul(conj(s11), inputWithA).re,
    correlation: sub(inputWithA, scale(s11, ta)),
  };
}

/** The greatest power gain over all ways to drive both ports: at most 1 for a passive part. */
export function greatestPowerGain({ s11, s21, s12, s22 }: SMatrix): number {
  const trace = abs2(s11) + abs2(s21) + abs2(s12) + abs2(s22);
  const determinant = abs2(sub(mul(s11, s22), mul(s12, s21)));
  return trace / 2 + Math.sqrt(Math.max(0, trace ** 2 / 4 - determinant));
}
