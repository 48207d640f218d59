import { add, complex, div, mul, ONE, scale, sub } from "../numeric/complex.js";
import { chainFromWaves } from "../rf/chain-noise.js";
import { Z0 } from "../rf/constants.js";
import type { SMatrix } from "../rf/network.js";
import type { NoiseWaves } from "../rf/noise-waves.js";
import type { Chain } from "./chain.js";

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
