import { abs2, add, type Complex, conj, mul, ONE, scale, ZERO } from "../numeric/complex.js";
import type { ChainNoise } from "../rf/chain-noise.js";

/** The matrix [[a, b], [c, d]]. */
export interface Matrix2 {
  readonly a: Complex;
  readonly b: Complex;
  readonly c: Complex;
  readonly d: Complex;
}

/** A noisy two-port at one frequency, as its ABCD matrix and the noise sources before it. */
export interface Chain extends Matrix2 {
  /** AD − BC, which is S12/S21. It is carried along because that difference loses its digits. */
  readonly determinant: Complex;
  readonly noise: ChainNoise;
}

export const NOISELESS: ChainNoise = { c11: 0, c12: ZERO, c22: 0 };
export const THROUGH: Chain = {
  a: ONE,
  b: ZERO,
  c: ZERO,
  d: ONE,
  determinant: ONE,
  noise: NOISELESS,
};

export function addNoise(first: ChainNoise, second: ChainNoise): ChainNoise {
  return {
    c11: first.c11 + second.c11,
    c12: add(first.c12, second.c12),
    c22: first.c22 + second.c22,
  };
}

/** M·C·Mᴴ: the correlation of the sources that M makes from those of C. */
export function transformNoise({ a, b, c, d }: Matrix2, { c11, c12, c22 }: ChainNoise): ChainNoise {
  const power = (x: Complex, y: Complex): number =>
    abs2(x) * c11 + abs2(y) * c22 + 2 * mul(mul(x, c12), conj(y)).re;
  return {
    c11: power(a, b),
    c12: add(
      mul(add(scale(a, c11), mul(b, conj(c12))), conj(c)),
      mul(add(mul(a, c12), scale(b, c22)), conj(d)),
    ),
    c22: power(c, d),
  };
}

/** Two-ports from input to output (Hillbrand and Russer 1976). */
export function cascade(chains: readonly Chain[]): Chain {
  return chains.reduce(
    (first, second) => ({
      a: add(mul(first.a, second.a), mul(first.b, second.c)),
      b: add(mul(first.a, second.b), mul(first.b, second.d)),
      c: add(mul(first.c, second.a), mul(first.d, second.c)),
      d: add(mul(first.c, second.b), mul(first.d, second.d)),
      determinant: mul(first.determinant, second.determinant),
      noise: addNoise(first.noise, transformNoise(first, second.noise)),
    }),
    THROUGH,
  );
}
