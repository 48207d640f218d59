import { type ComplexArray, complexArray } from "../../numeric/complex-array.js";
import type { MatchedSource } from "./matched-source.js";

/** One equation for each reading of a line: excess = level·Tb + 2·Re(carrier·C). */
export interface LineEquations {
  /** Tns − Ta, less the line's own noise where its loss is kept. */
  readonly excess: Float64Array;
  /** 1 as in the paper, or |Γ|² where the loss is kept. */
  readonly level: Float64Array;
  /** exp(jφs) as in the paper, or Γ where the loss is kept. */
  readonly carrier: ComplexArray;
}

export function lineEquations(length: number): LineEquations {
  const [excess, level] = [new Float64Array(length), new Float64Array(length)];
  return { excess, level, carrier: complexArray(length) };
}

/** Writes Tns by the paper's equation (4), with Γin taken as S11. */
export function fillTns(tns: Float64Array, source: MatchedSource): void {
  const { power } = source;
  const { gain } = source.matched;
  const { re: gammaRe, im: gammaIm } = source.reflection;
  const { re: s11Re, im: s11Im } = source.s11;
  for (let index = 0; index < tns.length; index++) {
    const re = 1 - gammaRe[index] * s11Re[index] + gammaIm[index] * s11Im[index];
    const im = gammaRe[index] * s11Im[index] + gammaIm[index] * s11Re[index];
    tns[index] = ((re * re + im * im) * power[index]) / gain[index];
  }
}

/** Fills in the paper's equation (3) for each reading, or equation (2) with the line's noise. */
export function fillLineEquations(
  equations: LineEquations,
  source: MatchedSource,
  correctLoss: boolean,
): void {
  fillTns(equations.excess, source);
  if (correctLoss) keepLoss(equations, source);
  else ignoreLoss(equations, source);
}

function ignoreLoss({ excess, level, carrier }: LineEquations, source: MatchedSource): void {
  const { ta } = source.matched;
  const { re, im } = source.reflection;
  const { re: cos, im: sin } = carrier;
  level.fill(1);
  for (let index = 0; index < excess.length; index++) {
    const reflected = re[index] * re[index] + im[index] * im[index];
    const scale = reflected > 0 ? 1 / Math.sqrt(reflected) : 0;
    excess[index] -= ta[index];
    cos[index] = re[index] * scale;
    sin[index] = im[index] * scale;
  }
}

function keepLoss({ excess, level, carrier }: LineEquations, source: MatchedSource): void {
  const { temperature, matched } = source;
  const { re, im } = source.reflection;
  carrier.re.set(re);
  carrier.im.set(im);
  for (let index = 0; index < excess.length; index++) {
    level[index] = re[index] * re[index] + im[index] * im[index];
    excess[index] -= matched.ta[index] + temperature * (1 - level[index]);
  }
}
