import type { BandMatrix } from "../../numeric/band-matrix.js";
import type { SplineBasis } from "../../numeric/spline-basis.js";
import type { LineEquations } from "../paper/line-equations.js";

/** Tb, and the real and imaginary parts of C/turn. Their coefficients are interleaved. */
export const CURVES = 3;
/** The unknowns in one cell's equation. */
export const TERMS = 4 * CURVES;
/** Holds a coefficient that has no readings near it, and is too weak to move any other. */
const RIDGE = 1e-9;

/** Writes AᵀA and Aᵀy. A cell's row of A is each B-spline times (l, r, i) = (level, 2·Re, −2·Im). */
export function fillNormalEquations(
  { size, values }: BandMatrix,
  right: Float64Array,
  { span, weights }: SplineBasis,
  { excess, level, carrier }: LineEquations,
): void {
  values.fill(0);
  right.fill(0);
  for (let row = 0; row < size; row++) values[row * TERMS] = RIDGE;
  for (let cell = 0; cell < span.length; cell++) {
    const l = level[cell];
    const r = 2 * carrier.re[cell];
    const i = -2 * carrier.im[cell];
    for (let k = 0; k < 4; k++) {
      const row = CURVES * (span[cell] + k);
      const weight = weights[4 * cell + k];
      right[row] += weight * l * excess[cell];
      right[row + 1] += weight * r * excess[cell];
      right[row + 2] += weight * i * excess[cell];
      // The 3 × 3 block of each pair of B-splines is written out, which halves the time.
      for (let m = k; m < 4; m++) {
        const pair = weight * weights[4 * cell + m];
        const first = row * TERMS + CURVES * (m - k);
        const second = first + TERMS - 1;
        const third = second + TERMS - 1;
        values[first] += pair * l * l;
        values[first + 1] += pair * l * r;
        values[first + 2] += pair * l * i;
        values[second + 1] += pair * r * r;
        values[second + 2] += pair * r * i;
        values[third + 2] += pair * i * i;
        if (m === k) continue;
        values[second] += pair * l * r;
        values[third] += pair * l * i;
        values[third + 1] += pair * r * i;
      }
    }
  }
}
