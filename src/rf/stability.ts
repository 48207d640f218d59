import { abs, abs2, add, type Complex, conj, div, mul, ONE, sub } from "../numeric/complex.js";
import type { SMatrix } from "./network.js";

export interface Stability {
  /** Rollett's K. */
  readonly k: number;
  /** Edwards and Sinsky's μ, above 1 exactly where no passive source or load can cause oscillation. */
  readonly mu: number;
}

export function stability({ s11, s21, s12, s22 }: SMatrix): Stability {
  const loop = mul(s12, s21);
  const determinant = sub(mul(s11, s22), loop);
  return {
    k: (1 - abs2(s11) - abs2(s22) + abs2(determinant)) / (2 * abs(loop)),
    mu: (1 - abs2(s11)) / (abs(sub(s22, mul(determinant, conj(s11)))) + abs(loop)),
  };
}

/** Γin: the input's reflection with this load on the output. */
export function inputReflection({ s11, s21, s12, s22 }: SMatrix, load: Complex): Complex {
  return add(s11, div(mul(mul(s12, s21), load), sub(ONE, mul(s22, load))));
}

/** Γout: the output's reflection with this source on the input. */
export function outputReflection(s: SMatrix, source: Complex): Complex {
  return inputReflection({ ...s, s11: s.s22, s22: s.s11 }, source);
}
