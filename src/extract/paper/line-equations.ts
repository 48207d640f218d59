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

/** The paper's equation (4), with Γin taken as S11. */
export function tnsAt({ reflection, s11, power, matched }: MatchedSource, index: number): number {
  const re = 1 - reflection.re[index] * s11.re[index] + reflection.im[index] * s11.im[index];
  const im = reflection.re[index] * s11.im[index] + reflection.im[index] * s11.re[index];
  return ((re * re + im * im) * power[index]) / matched.gain[index];
}

/** Fills in the paper's equation (3) for each reading, or equation (2) with the line's noise. */
export function fillLineEquations(
  { excess, level, carrier }: LineEquations,
  source: MatchedSource,
  correctLoss: boolean,
): void {
  const { reflection, temperature, matched } = source;
  for (let index = 0; index < excess.length; index++) {
    const re = reflection.re[index];
    const im = reflection.im[index];
    const reflected = re * re + im * im;
    const scale = correctLoss || reflected === 0 ? 1 : 1 / Math.sqrt(reflected);
    const kept = correctLoss ? reflected : 1;
    excess[index] = tnsAt(source, index) - matched.ta[index] - temperature * (1 - kept);
    level[index] = kept;
    carrier.re[index] = re * scale;
    carrier.im[index] = im * scale;
  }
}
