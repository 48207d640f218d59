import { add, type Complex, complex, div, mul, ONE, scale, sub, ZERO } from "../numeric/complex.js";
import { type ChainNoise, chainFromWaves } from "../rf/chain-noise.js";
import { Z0 } from "../rf/constants.js";
import type { SMatrix } from "../rf/network.js";
import type { NoiseWaves } from "../rf/noise-waves.js";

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
const THROUGH: Chain = {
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

/** w·x + y·z. Most of a model's time goes here and below, so the arithmetic is written out. */
function sumOfProducts(w: Complex, x: Complex, y: Complex, z: Complex): Complex {
  return complex(
    w.re * x.re - w.im * x.im + (y.re * z.re - y.im * z.im),
    w.re * x.im + w.im * x.re + (y.re * z.im + y.im * z.re),
  );
}

/** (w, x)·C·(y, z)ᴴ: the correlation of two sums of the sources of C. */
function correlation(w: Complex, x: Complex, noise: ChainNoise, y: Complex, z: Complex): Complex {
  const { c11, c12, c22 } = noise;
  const firstRe = w.re * c11 + x.re * c12.re + x.im * c12.im;
  const firstIm = w.im * c11 + x.im * c12.re - x.re * c12.im;
  const secondRe = w.re * c12.re - w.im * c12.im + x.re * c22;
  const secondIm = w.re * c12.im + w.im * c12.re + x.im * c22;
  return complex(
    firstRe * y.re + firstIm * y.im + secondRe * z.re + secondIm * z.im,
    firstIm * y.re - firstRe * y.im + secondIm * z.re - secondRe * z.im,
  );
}

/** M·C·Mᴴ: the correlation of the sources that M makes from those of C. */
export function transformNoise({ a, b, c, d }: Matrix2, noise: ChainNoise): ChainNoise {
  return {
    c11: correlation(a, b, noise, a, b).re,
    c12: correlation(a, b, noise, c, d),
    c22: correlation(c, d, noise, c, d).re,
  };
}

/** Hillbrand and Russer (1976). */
function followedBy(first: Chain, second: Chain): Chain {
  return {
    a: sumOfProducts(first.a, second.a, first.b, second.c),
    b: sumOfProducts(first.a, second.b, first.b, second.d),
    c: sumOfProducts(first.c, second.a, first.d, second.c),
    d: sumOfProducts(first.c, second.b, first.d, second.d),
    determinant: mul(first.determinant, second.determinant),
    noise: addNoise(first.noise, transformNoise(first, second.noise)),
  };
}

/** Two-ports from input to output. */
export function cascade(chains: readonly Chain[]): Chain {
  return chains.length > 0 ? chains.reduce(followedBy) : THROUGH;
}

// Both directions follow Pozar, Microwave Engineering, table 4.2.

export function chainFromScattering({ s11, s21, s12, s22 }: SMatrix, waves: NoiseWaves): Chain {
  const loop = mul(s12, s21);
  const half = div(complex(0.5), s21);
  const [inPlus, inMinus, outPlus, outMinus] = [
    add(ONE, s11),
    sub(ONE, s11),
    add(ONE, s22),
    sub(ONE, s22),
  ];
  return {
    a: mul(add(mul(inPlus, outMinus), loop), half),
    b: scale(mul(sub(mul(inPlus, outPlus), loop), half), Z0),
    c: scale(mul(sub(mul(inMinus, outMinus), loop), half), 1 / Z0),
    d: mul(add(mul(inMinus, outPlus), loop), half),
    determinant: div(s12, s21),
    noise: chainFromWaves(waves),
  };
}

export function scatteringFromChain({ a, b, c, d, determinant }: Chain): SMatrix {
  const series = scale(b, 1 / Z0);
  const shunt = scale(c, Z0);
  const sum = add(add(a, d), add(series, shunt));
  const s21 = div(complex(2), sum);
  return {
    s11: div(add(sub(series, shunt), sub(a, d)), sum),
    s21,
    s12: mul(determinant, s21),
    s22: div(sub(sub(series, shunt), sub(a, d)), sum),
  };
}
