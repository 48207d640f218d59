import { DEGREE, evaluateSpline, type SplineGrid, splineGrid } from "../../numeric/b-spline.js";
import { perGrid } from "./per-grid.js";
import type { Group, Problem, Solution, Spans, SplineSpace } from "./types.js";

/** Supports that only touch count as overlapping, since rounding may put a point in both. */
const TOUCH = 1e-9;

const spansOf = (group: Group, spans: Spans): number =>
  group === "waves" ? spans.waves : spans.background;

/** Orders the coefficients by where their supports end, which keeps the matrix's skyline low. */
export function splineSpace({ band, groups, traces }: Problem, spans: Spans): SplineSpace {
  const rows = groups.map((group) => new Int32Array(spansOf(group, spans) + DEGREE));
  const supports = rows
    .flatMap(({ length }, curve) =>
      Array.from({ length }, (_, index) => ({
        curve,
        index,
        from: (index - DEGREE) / (length - DEGREE),
        to: (index + 1) / (length - DEGREE),
      })),
    )
    .sort((a, b) => a.to - b.to);
  const first = Int32Array.from(supports, ({ curve, index, from }, row) => {
    rows[curve][index] = row;
    return supports.findIndex(({ to }) => to > from - TOUCH);
  });
  const bases = perGrid(traces, (grid) => basesOn({ band, groups, spans }, grid));
  return { band, groups, spans, rows, first, bases };
}

/** The basis of each curve on a grid. */
export function basesOn(
  { band, groups, spans }: Pick<SplineSpace, "band" | "groups" | "spans">,
  frequencies: Float64Array,
): SplineGrid[] {
  const counts = groups.map((group) => spansOf(group, spans));
  const bases: SplineGrid[] = [];
  for (const count of counts) {
    bases.push(bases[counts.indexOf(count)] ?? splineGrid(frequencies, band, count));
  }
  return bases;
}

/** Sorts a vector of the normal equations into the coefficients of each curve. */
export function splitByCurve({ rows }: SplineSpace, vector: Float64Array): Float64Array[] {
  return rows.map((own) => new Float64Array(own.length).map((_, index) => vector[own[index]]));
}

export function curvesOn({ space, coefficients }: Solution, grid: Float64Array): Float64Array[] {
  return basesOn(space, grid).map((basis, curve) => evaluateSpline(basis, coefficients[curve]));
}

/** Adds sign·Σ columns[c]·curve[c] to values on a trace's grid. */
export function addCurves(
  sums: Float64Array,
  sign: 1 | -1,
  columns: readonly Float64Array[],
  { space, coefficients }: Solution,
  trace: number,
): void {
  const values = new Float64Array(sums.length);
  columns.forEach((column, curve) => {
    evaluateSpline(space.bases[trace][curve], coefficients[curve], values);
    for (let index = 0; index < sums.length; index++)
      sums[index] += sign * column[index] * values[index];
  });
}
