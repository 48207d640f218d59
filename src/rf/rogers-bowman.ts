import { abs2, add, type Complex, complex, conj, mul, scale, sub } from "../numeric/complex.js";
import type { NoiseWaves } from "./noise-waves.js";

/** The noise waves of 21 cm cosmology, in kelvin (Rogers and Bowman 2012). */
export interface RogersBowmanWaves {
  /** The wave that really leaves the input. */
  readonly tUnc: number;
  readonly tCos: number;
  readonly tSin: number;
}

/** The same at each frequency of a grid. */
export interface RogersBowmanArrays {
  readonly tUnc: Float64Array;
  readonly tCos: Float64Array;
  readonly tSin: Float64Array;
}

/** Tcos and Tsin exist only where |S11| ≤ 1. */
export function rogersBowmanFromWaves(
  { ta, tb, correlation }: NoiseWaves,
  s11: Complex,
): RogersBowmanWaves {
  const correlated = scale(add(correlation, scale(s11, ta)), 2 * Math.sqrt(1 - abs2(s11)));
  return {
    tUnc: tb + abs2(s11) * ta + 2 * mul(conj(s11), correlation).re,
    tCos: correlated.re,
    tSin: -correlated.im,
  };
}

/** The three leave Ta open, so it must be given. */
export function wavesFromRogersBowman(
  { tUnc, tCos, tSin }: RogersBowmanWaves,
  s11: Complex,
  ta: number,
): NoiseWaves {
  const correlated = scale(complex(tCos, -tSin), 0.5 / Math.sqrt(1 - abs2(s11)));
  const correlation = sub(correlated, scale(s11, ta));
  return { ta, tb: tUnc - abs2(s11) * ta - 2 * mul(conj(s11), correlation).re, correlation };
}
