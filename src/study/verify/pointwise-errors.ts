import { abs2 } from "../../numeric/complex.js";
import { complexAt } from "../../numeric/complex-array.js";
import type { Discrepancy, RowErrors } from "./discrepancy.js";

type Vector = readonly number[];

/** Past this noise gain, the sources do not fix a row. */
const GREATEST_NOISE_GAIN = 10;

const dot = (a: Vector, b: Vector): number => a.reduce((sum, value, i) => sum + value * b[i], 0);
const cross = (a: Vector, b: Vector): Vector => [
  a[1] * b[2] - a[2] * b[1],
  a[2] * b[0] - a[0] * b[2],
  a[0] * b[1] - a[1] * b[0],
];

/** The inverse of a symmetric 3×3 matrix. */
function invert([a, b, c]: readonly Vector[]): Vector[] {
  const adjugate = [cross(b, c), cross(c, a), cross(a, b)];
  const determinant = dot(a, adjugate[0]);
  return adjugate.map((row) => row.map((value) => value / determinant));
}

/**
 * For a method that solves each frequency by itself: (AᵀA)⁻¹·Aᵀ·δ, where A has the rows
 * (|Γ|², 2·Re Γ, −2·Im Γ). A row that the sources do not fix is NaN.
 * It shares no code with `three-line`, whose tolerances it sets.
 */
export function pointwiseErrors(sources: readonly Discrepancy[]): RowErrors {
  const unknown = (): Float64Array => sources[0].values.map(() => Number.NaN);
  const errors = { tb: unknown(), correlation: unknown() };
  for (let row = 0; row < errors.tb.length; row++) {
    const reflections = sources.map(({ reflection }) => complexAt(reflection, row));
    const columns = [
      reflections.map(abs2),
      reflections.map(({ re }) => 2 * re),
      reflections.map(({ im }) => -2 * im),
    ];
    const inverse = invert(columns.map((left) => columns.map((right) => dot(left, right))));
    const noiseGain = Math.sqrt(inverse[0][0] + inverse[1][1] + inverse[2][2]);
    if (!(noiseGain > 0 && noiseGain <= GREATEST_NOISE_GAIN)) continue;
    const misses = sources.map(({ values }) => values[row]);
    const projected = columns.map((column) => dot(column, misses));
    const [tb, re, im] = inverse.map((weights) => dot(weights, projected));
    errors.tb[row] = Math.abs(tb);
    errors.correlation[row] = Math.hypot(re, im);
  }
  return errors;
}
