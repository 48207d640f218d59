import { DEGREE, type SplineBasis } from "../../numeric/b-spline.js";
import { entryIndex, type Skyline, skyline } from "../../numeric/skyline.js";
import type { Equations, SplineSpace } from "./types.js";

/** AᵀWA and AᵀWy. */
export interface NormalEquations {
  readonly matrix: Skyline;
  readonly right: Float64Array;
}

/** One curve's part in one trace's equations. */
interface Term {
  readonly column: Float64Array;
  readonly basis: SplineBasis;
  readonly rows: Int32Array;
}

export function normalEquations(
  space: SplineSpace,
  equations: readonly Equations[],
  weights: readonly Float64Array[],
): NormalEquations {
  const matrix = skyline(space.first);
  const right = new Float64Array(space.first.length);
  equations.forEach(({ target, columns }, trace) => {
    const terms = columns.map((column, curve) => ({
      column,
      basis: space.bases[trace][curve],
      rows: space.rows[curve],
    }));
    terms.forEach((term, curve) => {
      addProjection(right, term, target, weights[trace]);
      for (const other of terms.slice(0, curve + 1)) addBlock(matrix, term, other, weights[trace]);
    });
  });
  return { matrix, right };
}

function addProjection(
  right: Float64Array,
  { column, basis, rows }: Term,
  target: Float64Array,
  weights: Float64Array,
): void {
  const [b0, b1, b2, b3] = basis.values;
  for (let span = 0; span < basis.spans; span++) {
    let [s0, s1, s2, s3] = [0, 0, 0, 0];
    for (let index = basis.starts[span], end = basis.starts[span + 1]; index < end; index++) {
      const product = weights[index] * column[index] * target[index];
      s0 += product * b0[index];
      s1 += product * b1[index];
      s2 += product * b2[index];
      s3 += product * b3[index];
    }
    right[rows[span]] += s0;
    right[rows[span + 1]] += s1;
    right[rows[span + 2]] += s2;
    right[rows[span + 3]] += s3;
  }
}

/** Walks the stretches of the grid in which neither curve has a knot. */
function addBlock(matrix: Skyline, a: Term, b: Term, weights: Float64Array): void {
  const [b0, b1, b2, b3] = b.basis.values;
  let [spanA, spanB] = [0, 0];
  for (let from = 0, to = 0; from < weights.length; from = to) {
    while (a.basis.starts[spanA + 1] <= from) spanA++;
    while (b.basis.starts[spanB + 1] <= from) spanB++;
    to = Math.min(a.basis.starts[spanA + 1], b.basis.starts[spanB + 1]);
    for (let j = 0; j <= DEGREE; j++) {
      const own = a.basis.values[j];
      let [s0, s1, s2, s3] = [0, 0, 0, 0];
      for (let index = from; index < to; index++) {
        const product = weights[index] * a.column[index] * b.column[index] * own[index];
        s0 += product * b0[index];
        s1 += product * b1[index];
        s2 += product * b2[index];
        s3 += product * b3[index];
      }
      const sums = [s0, s1, s2, s3];
      // A curve's block with itself is symmetric, and only half of it is stored.
      for (let k = 0; k <= (a === b ? j : DEGREE); k++) {
        matrix.values[entryIndex(matrix, a.rows[spanA + j], b.rows[spanB + k])] += sums[k];
      }
    }
  }
}
