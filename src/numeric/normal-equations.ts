/** The normal equations of a weighted least-squares problem whose unknowns are splines or numbers. */

import { DEGREE, evaluateSpline, piecesIn, type SplineGrid, splineGrid } from "./b-spline.js";
import { entryIndex, type Skyline, skyline } from "./skyline.js";
import { dot } from "./sums.js";

/** Where the evenly spaced knots start and stop. */
interface Band {
  readonly start: number;
  readonly stop: number;
}

/** The derivative of a series of readings by the value of one unknown at the same frequency. */
export interface Column {
  readonly unknown: number;
  readonly values: Float64Array;
}

/** A series of readings, linearised: residuals ≈ Σ column·(change of its unknown). */
export interface Equations {
  readonly frequencies: Float64Array;
  readonly residuals: Float64Array;
  readonly columns: readonly Column[];
}

/** Where each unknown's coefficients stand. The curves come first, and then the inputs. */
export interface Layout {
  readonly band: Band;
  /** Of each unknown. With 0 it is one number, the same across the band. */
  readonly spans: readonly number[];
  /** For each unknown, the index of each of its coefficients. */
  readonly indices: readonly Int32Array[];
  /** The number of coefficients that belong to curves. */
  readonly curveSize: number;
  /** For each coefficient, the first that shares a reading with it. */
  readonly first: Int32Array;
}

const countOf = (spans: number): number => (spans === 0 ? 1 : spans + DEGREE);

/**
 * The curves' coefficients are ordered by where their B-splines end, which keeps the matrix banded.
 * A curve whose spans are undefined is absent.
 */
export function layoutOf(
  band: Band,
  curves: readonly (number | undefined)[],
  inputs: readonly number[],
): Layout {
  const splines = curves
    .flatMap((spans, unknown) =>
      Array.from({ length: spans ? countOf(spans) : 0 }, (_, at) => ({
        unknown,
        at,
        start: (at - DEGREE) / (spans ?? 1),
        end: (at + 1) / (spans ?? 1),
      })),
    )
    .sort((a, b) => a.end - b.end);
  const indices = curves.map((spans) => new Int32Array(spans ? countOf(spans) : 0));
  const first = splines.map(({ unknown, at, start }, index) => {
    indices[unknown][at] = index;
    return splines.findIndex(({ end }) => end > start - 1e-9);
  });
  for (const spans of inputs) {
    indices.push(new Int32Array(countOf(spans)).map(() => first.push(0) - 1));
  }
  return {
    band,
    spans: [...curves.map((spans) => spans ?? 0), ...inputs],
    indices,
    curveSize: splines.length,
    first: Int32Array.from(first),
  };
}

const grids = new WeakMap<Float64Array, (SplineGrid & Band)[]>();

/** An unknown's spans on a grid, found once. A single number is taken as having one span. */
export function gridOf({ band, spans }: Layout, unknown: number, at: Float64Array): SplineGrid {
  const count = spans[unknown] || 1;
  const known = grids.get(at) ?? [];
  for (const grid of known) {
    if (grid.spans === count && grid.start === band.start && grid.stop === band.stop) return grid;
  }
  const grid = { ...splineGrid(at, band, count), start: band.start, stop: band.stop };
  grids.set(at, [...known, grid]);
  return grid;
}

const PIECES = piecesIn(0, 1);
const moments = new Float64Array(2 * DEGREE + 1);

/** Σ a·b·tᵏ for k up to 3. Any cubic's sum follows from these. */
function sumCubic(
  a: Float64Array,
  b: Float64Array,
  t: Float64Array,
  from: number,
  to: number,
): void {
  let [m0, m1, m2, m3] = [0, 0, 0, 0];
  for (let index = from; index < to; index++) {
    const place = t[index];
    const term = a[index] * b[index];
    const square = term * place * place;
    m0 += term;
    m1 += term * place;
    m2 += square;
    m3 += square * place;
  }
  moments[0] = m0;
  moments[1] = m1;
  moments[2] = m2;
  moments[3] = m3;
}

/** The same for k up to 6, which serves the product of two cubics. */
function sumSextic(
  a: Float64Array,
  b: Float64Array,
  t: Float64Array,
  from: number,
  to: number,
): void {
  let [m0, m1, m2, m3, m4, m5, m6] = [0, 0, 0, 0, 0, 0, 0];
  for (let index = from; index < to; index++) {
    const place = t[index];
    const square = place * place;
    const t0 = a[index] * b[index];
    const t2 = t0 * square;
    const t4 = t2 * square;
    m0 += t0;
    m1 += t0 * place;
    m2 += t2;
    m3 += t2 * place;
    m4 += t4;
    m5 += t4 * place;
    m6 += t4 * square;
  }
  moments[0] = m0;
  moments[1] = m1;
  moments[2] = m2;
  moments[3] = m3;
  moments[4] = m4;
  moments[5] = m5;
  moments[6] = m6;
}

const cubicSum = (piece: readonly number[], from: number): number =>
  piece[0] * moments[from] +
  piece[1] * moments[from + 1] +
  piece[2] * moments[from + 2] +
  piece[3] * moments[from + 3];

/** Gives Σ column·values·B for each B-spline B of the column's unknown, span by span. */
function project(
  layout: Layout,
  frequencies: Float64Array,
  { unknown, values: column }: Column,
  values: Float64Array,
  add: (index: number, sum: number) => void,
): void {
  const indices = layout.indices[unknown];
  if (layout.spans[unknown] === 0) {
    add(indices[0], dot(column, values));
    return;
  }
  const { spans, starts, places } = gridOf(layout, unknown, frequencies);
  for (let span = 0; span < spans; span++) {
    sumCubic(column, values, places, starts[span], starts[span + 1]);
    for (let j = 0; j <= DEGREE; j++) add(indices[span + j], cubicSum(PIECES[j], 0));
  }
}

let scratch = new Float64Array(0);

/** The product, in an array that the next call reuses. */
function weighted(values: Float64Array, weights: Float64Array): Float64Array {
  if (scratch.length < values.length) scratch = new Float64Array(values.length);
  const product = scratch;
  for (let index = 0; index < values.length; index++)
    product[index] = values[index] * weights[index];
  return product;
}

/** Adds JᵀWr. */
function addGradient(
  gradient: Float64Array,
  layout: Layout,
  { frequencies, residuals, columns }: Equations,
  weights: Float64Array,
): void {
  const values = weighted(residuals, weights);
  const add = (index: number, sum: number): void => {
    gradient[index] += sum;
  };
  for (const column of columns) project(layout, frequencies, column, values, add);
}

/** Adds JᵀWJ. */
function addInformation(
  matrix: Skyline,
  layout: Layout,
  { frequencies, columns }: Omit<Equations, "residuals">,
  weights: Float64Array,
): void {
  columns.forEach((column, at) => {
    const values = weighted(column.values, weights);
    const own = { unknown: column.unknown, values };
    for (const other of columns.slice(0, at + 1)) {
      const [fine, coarse] =
        layout.spans[own.unknown] >= layout.spans[other.unknown] ? [own, other] : [other, own];
      if (layout.spans[coarse.unknown] > 0) {
        addSplinePair(matrix, layout, frequencies, fine, coarse);
        continue;
      }
      const [row] = layout.indices[coarse.unknown];
      // The scratch array may be longer than the grid, so the column's own goes first.
      const [a, b] = [{ unknown: fine.unknown, values: other.values }, values];
      project(layout, frequencies, a, b, (index, sum) => {
        matrix.values[entryIndex(matrix, row, index)] += sum;
      });
    }
  });
}

/** Where a span of each of two splines overlap, both are cubics in the finer one's t. */
function addSplinePair(
  matrix: Skyline,
  layout: Layout,
  frequencies: Float64Array,
  fine: Column,
  coarse: Column,
): void {
  const [a, b] = [fine, coarse].map(({ unknown }) => gridOf(layout, unknown, frequencies));
  const [rows, columns] = [layout.indices[fine.unknown], layout.indices[coarse.unknown]];
  const stretch = b.spans / a.spans;
  for (let from = 0, i = 0, k = 0; from < frequencies.length; ) {
    while (a.starts[i + 1] <= from) i++;
    while (b.starts[k + 1] <= from) k++;
    const to = Math.min(a.starts[i + 1], b.starts[k + 1]);
    sumSextic(fine.values, coarse.values, a.places, from, to);
    const pieces = piecesIn(i * stretch - k, stretch);
    for (let m = 0; m <= DEGREE; m++) {
      const s0 = cubicSum(pieces[m], 0);
      const s1 = cubicSum(pieces[m], 1);
      const s2 = cubicSum(pieces[m], 2);
      const s3 = cubicSum(pieces[m], 3);
      for (let j = rows === columns ? m : 0; j <= DEGREE; j++) {
        const piece = PIECES[j];
        matrix.values[entryIndex(matrix, rows[i + j], columns[k + m])] +=
          piece[0] * s0 + piece[1] * s1 + piece[2] * s2 + piece[3] * s3;
      }
    }
    from = to;
  }
}

export function informationOf(
  layout: Layout,
  equations: readonly Omit<Equations, "residuals">[],
  weights: readonly Float64Array[],
): Skyline {
  const matrix = skyline(layout.first);
  equations.forEach((series, at) => {
    addInformation(matrix, layout, series, weights[at]);
  });
  return matrix;
}

export function gradientOf(
  layout: Layout,
  equations: readonly Equations[],
  weights: readonly Float64Array[],
): Float64Array {
  const gradient = new Float64Array(layout.first.length);
  equations.forEach((series, at) => {
    addGradient(gradient, layout, series, weights[at]);
  });
  return gradient;
}

/** An unknown's values across a grid. Those of an absent curve are 0. */
export function valuesOf(
  layout: Layout,
  coefficients: Float64Array,
  unknown: number,
  frequencies: Float64Array,
  result: Float64Array = new Float64Array(frequencies.length),
): Float64Array {
  const indices = layout.indices[unknown];
  if (indices.length <= 1) return result.fill(coefficients[indices[0]] ?? 0);
  const own = new Float64Array(indices.length);
  for (let at = 0; at < own.length; at++) own[at] = coefficients[indices[at]];
  return evaluateSpline(gridOf(layout, unknown, frequencies), own, result);
}
