/** The normal equations of a weighted least-squares problem whose unknowns are splines or numbers. */

import { DEGREE, evaluateSpline, piecesIn, type SplineGrid, splineGrid } from "./b-spline.js";
import type { IndexRange } from "./index-range.js";
import { entryIndex, type Skyline, skyline } from "./skyline.js";
import { addTo, dot, times } from "./sums.js";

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
/** Columns that `sumCubics` takes at once: Tb and the two parts of C, for example. */
const AT_ONCE = 3;
const moments = new Float64Array(AT_ONCE * (DEGREE + 1));

// Sums in these loops are declared one by one, since V8 boxes a number that was destructured.

/** Σ column·values·tᵏ for k up to 3. Any cubic's sum follows from these. */
function sumCubic(
  column: Float64Array,
  values: Float64Array,
  t: Float64Array,
  from: number,
  to: number,
): void {
  let m0 = 0;
  let m1 = 0;
  let m2 = 0;
  let m3 = 0;
  for (let index = from; index < to; index++) {
    const place = t[index];
    const term = column[index] * values[index];
    const square = term * place * place;
    m0 += term;
    m1 += term * place;
    m2 += square;
    m3 += square * place;
  }
  keep(0, m0, m1, m2, m3);
}

/** The same for three columns, which share the work on `values` and t. */
function sumCubics(
  [{ values: a }, { values: b }, { values: c }]: readonly Column[],
  values: Float64Array,
  t: Float64Array,
  starts: Int32Array,
  add: (span: number) => void,
): void {
  for (let span = 0; span < starts.length - 1; span++) {
    let a0 = 0;
    let a1 = 0;
    let a2 = 0;
    let a3 = 0;
    let b0 = 0;
    let b1 = 0;
    let b2 = 0;
    let b3 = 0;
    let c0 = 0;
    let c1 = 0;
    let c2 = 0;
    let c3 = 0;
    for (let index = starts[span], end = starts[span + 1]; index < end; index++) {
      const x = a[index];
      const y = b[index];
      const z = c[index];
      const place = t[index];
      let factor = values[index];
      a0 += x * factor;
      b0 += y * factor;
      c0 += z * factor;
      factor *= place;
      a1 += x * factor;
      b1 += y * factor;
      c1 += z * factor;
      factor *= place;
      a2 += x * factor;
      b2 += y * factor;
      c2 += z * factor;
      factor *= place;
      a3 += x * factor;
      b3 += y * factor;
      c3 += z * factor;
    }
    keep(0, a0, a1, a2, a3);
    keep(4, b0, b1, b2, b3);
    keep(8, c0, c1, c2, c3);
    add(span);
  }
}

function keep(at: number, m0: number, m1: number, m2: number, m3: number): void {
  moments[at] = m0;
  moments[at + 1] = m1;
  moments[at + 2] = m2;
  moments[at + 3] = m3;
}

/** Σ a·b·tᵏ for k up to 6, which serves the product of two cubics. */
function sumSextic(
  a: Float64Array,
  b: Float64Array,
  t: Float64Array,
  from: number,
  to: number,
): void {
  let m0 = 0;
  let m1 = 0;
  let m2 = 0;
  let m3 = 0;
  let m4 = 0;
  let m5 = 0;
  let m6 = 0;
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
  keep(0, m0, m1, m2, m3);
  keep(4, m4, m5, m6, 0);
}

// The sum of a span's B-splines times anything, from its moments Σ tᵏ. The fourth's is m3/6.
const SIXTH = 1 / 6;
const firstSpline = (m0: number, m1: number, m2: number, m3: number): number =>
  SIXTH * (m0 - m3) + 0.5 * (m2 - m1);
const secondSpline = (m0: number, m2: number, m3: number): number => 4 * SIXTH * m0 - m2 + 0.5 * m3;
const thirdSpline = (m0: number, m1: number, m2: number, m3: number): number =>
  SIXTH * m0 + 0.5 * (m1 + m2 - m3);

/** Adds the four B-splines' sums, from the moments that stand at `from`. */
function addSplineSums(sums: Float64Array, indices: Int32Array, span: number, from: number): void {
  const m0 = moments[from];
  const m1 = moments[from + 1];
  const m2 = moments[from + 2];
  const m3 = moments[from + 3];
  sums[indices[span]] += firstSpline(m0, m1, m2, m3);
  sums[indices[span + 1]] += secondSpline(m0, m2, m3);
  sums[indices[span + 2]] += thirdSpline(m0, m1, m2, m3);
  sums[indices[span + 3]] += SIXTH * m3;
}

/** Adds Σ column·values·B to `sums`, at the index of each B-spline B of each column's unknown. */
function project(
  sums: Float64Array,
  layout: Layout,
  frequencies: Float64Array,
  columns: readonly Column[],
  values: Float64Array,
): void {
  for (const count of new Set(columns.map(({ unknown }) => layout.spans[unknown]))) {
    const alike = columns.filter(({ unknown }) => layout.spans[unknown] === count);
    if (count === 0) {
      for (const own of alike) sums[layout.indices[own.unknown][0]] += dot(own.values, values);
      continue;
    }
    const { starts, places } = gridOf(layout, alike[0].unknown, frequencies);
    while (alike.length >= AT_ONCE) {
      const some = alike.splice(0, AT_ONCE);
      sumCubics(some, values, places, starts, (span) => {
        for (let at = 0; at < AT_ONCE; at++) {
          addSplineSums(sums, layout.indices[some[at].unknown], span, at * (DEGREE + 1));
        }
      });
    }
    for (const own of alike) {
      for (let span = 0; span < count; span++) {
        sumCubic(own.values, values, places, starts[span], starts[span + 1]);
        addSplineSums(sums, layout.indices[own.unknown], span, 0);
      }
    }
  }
}

let scratch = new Float64Array(0);

/** The product, in an array that the next call reuses. */
function weighted(values: Float64Array, weights: Float64Array): Float64Array {
  if (scratch.length < values.length) scratch = new Float64Array(values.length);
  return addTo(scratch.subarray(0, values.length).fill(0), values, weights);
}

/** Adds JᵀWJ. */
export function addInformation(
  matrix: Skyline,
  layout: Layout,
  { frequencies, columns }: Omit<Equations, "residuals">,
  weights: Float64Array,
): void {
  const splines = columns.filter(({ unknown }) => layout.spans[unknown] > 0);
  splines.forEach((column, at) => {
    const own = { unknown: column.unknown, values: weighted(column.values, weights) };
    for (const other of splines.slice(0, at + 1)) {
      const isFiner = layout.spans[own.unknown] >= layout.spans[other.unknown];
      addSplinePair(matrix, layout, frequencies, isFiner ? own : other, isFiner ? other : own);
    }
  });
  const met = [...splines];
  for (const column of columns.filter((own) => !splines.includes(own))) {
    const [row] = layout.indices[column.unknown];
    const sums = new Float64Array(matrix.first.length);
    met.push(column);
    project(sums, layout, frequencies, met, weighted(column.values, weights));
    for (let index = 0; index < sums.length; index++) {
      matrix.values[entryIndex(matrix, row, index)] += sums[index];
    }
  }
}

/** Points in one span of each of two splines. Both are cubics there, in the finer one's t. */
interface Overlap extends IndexRange {
  readonly fine: number;
  readonly coarse: number;
  /** The coarser one's four B-splines, one after another. */
  readonly pieces: Float64Array;
}

const overlaps = new WeakMap<SplineGrid, WeakMap<SplineGrid, Overlap[]>>();

function overlapsOf(a: SplineGrid, b: SplineGrid): Overlap[] {
  const known = overlaps.get(a)?.get(b);
  if (known) return known;
  const found: Overlap[] = [];
  const stretch = b.spans / a.spans;
  for (let from = 0, fine = 0, coarse = 0; from < a.places.length; ) {
    while (a.starts[fine + 1] <= from) fine++;
    while (b.starts[coarse + 1] <= from) coarse++;
    const to = Math.min(a.starts[fine + 1], b.starts[coarse + 1]);
    const pieces = a === b ? PIECES : piecesIn(fine * stretch - coarse, stretch);
    found.push({ from, to, fine, coarse, pieces });
    from = to;
  }
  overlaps.set(a, (overlaps.get(a) ?? new WeakMap()).set(b, found));
  return found;
}

function addSplinePair(
  matrix: Skyline,
  layout: Layout,
  frequencies: Float64Array,
  fine: Column,
  coarse: Column,
): void {
  const grid = gridOf(layout, fine.unknown, frequencies);
  const { values } = matrix;
  const rows = layout.indices[fine.unknown];
  const columns = layout.indices[coarse.unknown];
  for (const overlap of overlapsOf(grid, gridOf(layout, coarse.unknown, frequencies))) {
    const { pieces } = overlap;
    sumSextic(fine.values, coarse.values, grid.places, overlap.from, overlap.to);
    const r0 = rows[overlap.fine];
    const r1 = rows[overlap.fine + 1];
    const r2 = rows[overlap.fine + 2];
    const r3 = rows[overlap.fine + 3];
    for (let m = 0; m < 4; m++) {
      const c0 = pieces[4 * m];
      const c1 = pieces[4 * m + 1];
      const c2 = pieces[4 * m + 2];
      const c3 = pieces[4 * m + 3];
      const m0 = c0 * moments[0] + c1 * moments[1] + c2 * moments[2] + c3 * moments[3];
      const m1 = c0 * moments[1] + c1 * moments[2] + c2 * moments[3] + c3 * moments[4];
      const m2 = c0 * moments[2] + c1 * moments[3] + c2 * moments[4] + c3 * moments[5];
      const m3 = c0 * moments[3] + c1 * moments[4] + c2 * moments[5] + c3 * moments[6];
      const column = columns[overlap.coarse + m];
      // A spline with itself meets each pair of B-splines twice.
      const from = rows === columns ? m : 0;
      if (from < 1) values[entryIndex(matrix, r0, column)] += firstSpline(m0, m1, m2, m3);
      if (from < 2) values[entryIndex(matrix, r1, column)] += secondSpline(m0, m2, m3);
      if (from < 3) values[entryIndex(matrix, r2, column)] += thirdSpline(m0, m1, m2, m3);
      values[entryIndex(matrix, r3, column)] += SIXTH * m3;
    }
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

/** JᵀWr. */
export function gradientOf(
  layout: Layout,
  equations: readonly Equations[],
  weights: readonly Float64Array[],
): Float64Array {
  const gradient = new Float64Array(layout.first.length);
  equations.forEach(({ frequencies, residuals, columns }, at) => {
    project(gradient, layout, frequencies, columns, weighted(residuals, weights[at]));
  });
  return gradient;
}

/**
 * The equations of the weighted means of every `size` readings, with those means' weights. They
 * tell the same as the readings do of all that changes little within a block.
 */
export function inBlocks(
  { frequencies, residuals, columns }: Equations,
  weights: Float64Array,
  size: number,
): { equations: Equations; weights: Float64Array } {
  const sumsOf = (values: Float64Array): Float64Array => {
    const sums = new Float64Array(Math.ceil(values.length / size));
    for (let block = 0, at = 0; block < sums.length; block++) {
      let sum = 0;
      for (const end = Math.min(at + size, values.length); at < end; at++) sum += values[at];
      sums[block] = sum;
    }
    return sums;
  };
  const totals = sumsOf(weights);
  const perTotal = totals.map((total) => (total > 0 ? 1 / total : 0));
  const meansOf = (values: Float64Array): Float64Array =>
    times(sumsOf(weighted(values, weights)), perTotal);
  const equations = {
    frequencies: meansOf(frequencies).map((mean, block) => mean || frequencies[block * size]),
    residuals: meansOf(residuals),
    columns: columns.map(({ unknown, values }) => ({ unknown, values: meansOf(values) })),
  };
  return { equations, weights: totals };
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
  return evaluateSpline(gridOf(layout, unknown, frequencies), coefficients, indices, result);
}
