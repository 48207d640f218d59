import { DEGREE, piecesIn, type SplineGrid } from "../../numeric/b-spline.js";
import { entryIndex, type Skyline, skyline } from "../../numeric/skyline.js";
import type { Equations, SplineSpace } from "./types.js";

// Between knots the product of two B-splines is a polynomial of degree 6, so seven sums over the
// readings give all sixteen products' sums. This is where a Monte Carlo trial spends its time.

/** AᵀWA and AᵀWy. */
export interface NormalEquations {
  readonly matrix: Skyline;
  readonly right: Float64Array;
}

/** One curve's part in one trace's equations. */
interface Term {
  readonly column: Float64Array;
  readonly basis: SplineGrid;
  readonly rows: Int32Array;
}

const OWN_PIECES = piecesIn(0, 1);
const moments = new Float64Array(2 * DEGREE + 1);

export function normalEquations(
  space: SplineSpace,
  equations: readonly Equations[],
  weights: readonly Float64Array[],
): NormalEquations {
  const matrix = skyline(space.first);
  const right = new Float64Array(space.first.length);
  equations.forEach(({ target, columns }, trace) => {
    const terms = columns
      .map((column, at) => ({ column, basis: space.bases[trace][at], rows: space.rows[at] }))
      .sort((a, b) => a.basis.spans - b.basis.spans);
    terms.forEach((term, at) => {
      addProjection(right, term, target, weights[trace]);
      for (const other of terms.slice(0, at + 1)) addBlock(matrix, term, other, weights[trace]);
    });
  });
  return { matrix, right };
}

/** Sets `moments[k]` to Σ weight·column·other·tᵏ over some readings of one span. */
function sumMoments(
  { column, basis: { places } }: Term,
  other: Float64Array,
  weights: Float64Array,
  from: number,
  to: number,
): void {
  let [m0, m1, m2, m3, m4, m5, m6] = [0, 0, 0, 0, 0, 0, 0];
  for (let index = from; index < to; index++) {
    const t = places[index];
    const square = t * t;
    const low = weights[index] * column[index] * other[index];
    const middle = low * square;
    const high = middle * square;
    m0 += low;
    m1 += low * t;
    m2 += middle;
    m3 += middle * t;
    m4 += high;
    m5 += high * t;
    m6 += high * square;
  }
  moments.set([m0, m1, m2, m3, m4, m5, m6]);
}

/** The sum that the moments give for a cubic times t to this power. */
function cubicSum(cubic: readonly number[], power: number): number {
  let sum = 0;
  for (let k = 0; k <= DEGREE; k++) sum += cubic[k] * moments[power + k];
  return sum;
}

function addProjection(
  right: Float64Array,
  term: Term,
  target: Float64Array,
  weights: Float64Array,
): void {
  const { spans, starts } = term.basis;
  for (let span = 0; span < spans; span++) {
    sumMoments(term, target, weights, starts[span], starts[span + 1]);
    for (let j = 0; j <= DEGREE; j++) right[term.rows[span + j]] += cubicSum(OWN_PIECES[j], 0);
  }
}

/** Walks the stretches of the grid in which neither curve has a knot. `a` has the denser knots. */
function addBlock(matrix: Skyline, a: Term, b: Term, weights: Float64Array): void {
  const stretch = b.basis.spans / a.basis.spans;
  for (let from = 0, to = 0, spanA = 0, spanB = 0; from < weights.length; from = to) {
    while (a.basis.starts[spanA + 1] <= from) spanA++;
    while (b.basis.starts[spanB + 1] <= from) spanB++;
    to = Math.min(a.basis.starts[spanA + 1], b.basis.starts[spanB + 1]);
    sumMoments(a, b.column, weights, from, to);
    const others = piecesIn(stretch * spanA - spanB, stretch);
    for (let j = 0; j <= DEGREE; j++) {
      const s0 = cubicSum(OWN_PIECES[j], 0);
      const s1 = cubicSum(OWN_PIECES[j], 1);
      const s2 = cubicSum(OWN_PIECES[j], 2);
      const s3 = cubicSum(OWN_PIECES[j], 3);
      // A curve's block with itself is symmetric, and only half of it is stored.
      for (let k = 0; k <= (a === b ? j : DEGREE); k++) {
        const cubic = others[k];
        matrix.values[entryIndex(matrix, a.rows[spanA + j], b.rows[spanB + k])] +=
          cubic[0] * s0 + cubic[1] * s1 + cubic[2] * s2 + cubic[3] * s3;
      }
    }
  }
}
