import { MethodRefusal } from "../../errors.js";
import { cholesky, entryIndex, type Skyline, solveFactored } from "../../numeric/skyline.js";
import { mean } from "../../numeric/sums.js";
import type { NormalEquations } from "./normal-equations.js";
import { splitByCurve } from "./spline-space.js";
import type { Smoothing, Solution, SplineSpace } from "./types.js";

/** The penalty leaves parabolas free (Eilers and Marx 1996). */
export const THIRD_DIFFERENCE = [-1, 3, -3, 1];

/** A penalty that only keeps the equations from being singular. */
export const LIGHT_SMOOTHING: Smoothing = { waves: 1e-6, ta: 1e-10, gain: 1e-10 };

/** The weight of each curve's squared third differences. */
export function penaltyWeights(
  { rows, groups }: SplineSpace,
  matrix: Skyline,
  smoothing: Smoothing,
): number[] {
  const information = rows.map(
    (own) =>
      own.reduce((sum, row) => sum + matrix.values[entryIndex(matrix, row, row)], 0) / own.length,
  );
  return groups.map(
    (group) => (smoothing[group] ?? 0) * mean(information.filter((_, at) => groups[at] === group)),
  );
}

/** The Cholesky factor of the matrix with its penalty, where there is one. */
export function penalisedFactor(
  space: SplineSpace,
  matrix: Skyline,
  weights: readonly number[],
): Skyline | undefined {
  const values = matrix.values.slice();
  space.rows.forEach((rows, curve) => {
    for (let start = 0; start + THIRD_DIFFERENCE.length <= rows.length; start++) {
      for (let j = 0; j < THIRD_DIFFERENCE.length; j++) {
        for (let k = 0; k <= j; k++) {
          values[entryIndex(matrix, rows[start + j], rows[start + k])] +=
            weights[curve] * THIRD_DIFFERENCE[j] * THIRD_DIFFERENCE[k];
        }
      }
    }
  });
  return cholesky({ ...matrix, values });
}

export function solvePenalised(
  space: SplineSpace,
  { matrix, right }: NormalEquations,
  smoothing: Smoothing,
): Solution {
  const factor = penalisedFactor(space, matrix, penaltyWeights(space, matrix, smoothing));
  if (!factor) {
    throw new MethodRefusal(
      "the readings do not fix the fit's curves; add a shorted or open line of another length, exclude less of the band, or leave the spans and the smoothing to the fit",
    );
  }
  const coefficients = splitByCurve(space, solveFactored(factor, right));
  return { space, smoothing, factor, coefficients };
}
