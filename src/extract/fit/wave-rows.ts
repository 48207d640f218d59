import { evaluateSpline } from "../../numeric/b-spline.js";
import type { ComplexArray } from "../../numeric/complex-array.js";
import type { NoiseWaveArrays } from "../../rf/noise-waves.js";
import type { Solution } from "./types.js";

/** Writes the fitted waves at the first source's frequencies, with the delay put back into C. */
export function fillWaves(
  { ta, tb, correlation: { re, im } }: NoiseWaveArrays,
  ofSources: Solution,
  ofTa: Solution | undefined,
  turn: ComplexArray,
): void {
  const fill = ({ space, coefficients }: Solution, curve: number, values: Float64Array): void => {
    evaluateSpline(space.bases[0][curve], coefficients[curve], values);
  };
  fill(ofSources, 0, tb);
  fill(ofSources, 1, re);
  fill(ofSources, 2, im);
  if (ofTa) fill(ofTa, 0, ta);
  else fill(ofSources, 3, ta);
  for (let index = 0; index < re.length; index++) {
    const slow = re[index];
    re[index] = slow * turn.re[index] - im[index] * turn.im[index];
    im[index] = slow * turn.im[index] + im[index] * turn.re[index];
  }
}
