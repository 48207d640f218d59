import { DEGREE, type SplineBasis } from "../../numeric/b-spline.js";
import { type Skyline, skyline } from "../../numeric/skyline.js";
import type { LineEquations } from "../paper/line-equations.js";

/** Tb, and the real and imaginary parts of C/turn. Their coefficients are interleaved. */
export const CURVES = 3;
/** Holds a coefficient that has no readings near it, and is too weak to move any other. */
const RIDGE = 1e-9;

/** AᵀA and Aᵀy. A cell's row of A is each B-spline times (l, r, i) = (level, 2·Re, −2·Im). */
export interface NormalEquations {
  readonly matrix: Skyline;
  readonly right: Float64Array;
}

export function normalEquations(spans: number): NormalEquations {
  const first = Int32Array.from(
    { length: CURVES * (spans + DEGREE) },
    (_, row) => CURVES * Math.max(Math.floor(row / CURVES) - DEGREE, 0),
  );
  return { matrix: skyline(first), right: new Float64Array(first.length) };
}

export function fillNormalEquations(
  { matrix, right }: NormalEquations,
  basis: SplineBasis,
  equations: LineEquations,
): void {
  matrix.values.fill(0);
  right.fill(0);
  for (let row = 0; row < right.length; row++) matrix.values[matrix.offsets[row] + row] = RIDGE;
  for (let span = 0; span < basis.spans; span++) {
    for (let k = 0; k <= DEGREE; k++) {
      addRight(right, basis, equations, span, k);
      for (let m = 0; m <= k; m++) addBlock(matrix, basis, equations, span, k, m);
    }
  }
}

/** Adds one span's cells to the rows of its k-th B-spline. */
function addRight(
  right: Float64Array,
  { starts, values }: SplineBasis,
  { excess, level, carrier }: LineEquations,
  span: number,
  k: number,
): void {
  const row = CURVES * (span + k);
  const spline = values[k];
  for (let cell = starts[span]; cell < starts[span + 1]; cell++) {
    const y = spline[cell] * excess[cell];
    right[row] += y * level[cell];
    right[row + 1] += 2 * y * carrier.re[cell];
    right[row + 2] -= 2 * y * carrier.im[cell];
  }
}

/** Adds one span's cells to the 3 × 3 block of its k-th and m-th B-splines, where m ≤ k. */
function addBlock(
  { offsets, values: entries }: Skyline,
  { starts, values }: SplineBasis,
  { level, carrier }: LineEquations,
  span: number,
  k: number,
  m: number,
): void {
  let [ll, lr, li, rr, ri, ii] = [0, 0, 0, 0, 0, 0];
  const [splineK, splineM] = [values[k], values[m]];
  for (let cell = starts[span], end = starts[span + 1]; cell < end; cell++) {
    const weight = splineK[cell] * splineM[cell];
    const l = level[cell];
    const r = 2 * carrier.re[cell];
    const i = -2 * carrier.im[cell];
    ll += weight * l * l;
    lr += weight * l * r;
    li += weight * l * i;
    rr += weight * r * r;
    ri += weight * r * i;
    ii += weight * i * i;
  }
  const row = CURVES * (span + k);
  const column = CURVES * (span + m);
  const first = offsets[row] + column;
  const second = offsets[row + 1] + column;
  const third = offsets[row + 2] + column;
  entries[first] += ll;
  entries[second] += lr;
  entries[second + 1] += rr;
  entries[third] += li;
  entries[third + 1] += ri;
  entries[third + 2] += ii;
  // A block on the diagonal has only its lower half.
  if (m === k) return;
  entries[first + 1] += lr;
  entries[first + 2] += li;
  entries[second + 2] += ri;
}
