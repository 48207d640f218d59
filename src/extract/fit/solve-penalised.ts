import { MethodRefusal } from "../../errors.js";
import {
  cholesky,
  entryIndex,
  logDeterminant,
  type Skyline,
  solveFactored,
} from "../../numeric/skyline.js";
import type { NormalEquations } from "./normal-equations.js";
import { splitByCurve } from "./spline-space.js";
import { dot, mean } from "./sums.js";
import type { Smoothing, Solution, SplineSpace } from "./types.js";

/** The penalty leaves parabolas free (Eilers and Marx 1996). */
const THIRD_DIFFERENCE = [-1, 3, -3, 1];

/** The powers of ten between which the smoothing is sought: from next to none to parabolas. */
const LIGHTEST = -10;
const HEAVIEST = 8;
const FINE_STEPS = [0.5, 0.25];

function penalised(space: SplineSpace, { matrix }: NormalEquations, smoothing: Smoothing): Skyline {
  const values = matrix.values.slice();
  const information = space.rows.map((rows) =>
    mean(Array.from(rows, (row) => matrix.values[entryIndex(matrix, row, row)])),
  );
  space.rows.forEach((rows, curve) => {
    const group = space.groups[curve];
    const scale = mean(information.filter((_, other) => space.groups[other] === group));
    const weight = (smoothing[group] ?? 0) * scale;
    for (let start = 0; start + THIRD_DIFFERENCE.length <= rows.length; start++) {
      for (let j = 0; j < THIRD_DIFFERENCE.length; j++) {
        for (let k = 0; k <= j; k++) {
          values[entryIndex(matrix, rows[start + j], rows[start + k])] +=
            weight * THIRD_DIFFERENCE[j] * THIRD_DIFFERENCE[k];
        }
      }
    }
  });
  return { ...matrix, values };
}

export function solvePenalised(
  space: SplineSpace,
  normal: NormalEquations,
  smoothing: Smoothing,
): Solution {
  const factor = cholesky(penalised(space, normal, smoothing));
  if (!factor) {
    throw new MethodRefusal(
      "the readings do not fix the fit's curves; add a shorted or open line of another length, exclude less of the band, or leave the spans and the smoothing to the fit",
    );
  }
  const coefficients = splitByCurve(space, solveFactored(factor, normal.right));
  return { space, smoothing, factor, coefficients };
}

/** −2·ln of the restricted likelihood, less a constant, for weights that are inverse variances. */
function remlScore(space: SplineSpace, normal: NormalEquations, smoothing: Smoothing): number {
  const factor = cholesky(penalised(space, normal, smoothing));
  if (!factor) return Infinity;
  const prior = space.rows.reduce((sum, { length }, curve) => {
    const differences = length - THIRD_DIFFERENCE.length + 1;
    return sum + differences * Math.log(smoothing[space.groups[curve]] ?? 1);
  }, 0);
  return logDeterminant(factor) - prior - dot(normal.right, solveFactored(factor, normal.right));
}

/** Seeks the best smoothing by REML for each group in turn, but for those that are `fixed`. */
export function chooseSmoothing(
  space: SplineSpace,
  normal: NormalEquations,
  start: Smoothing,
  fixed: Smoothing,
): Smoothing {
  let smoothing = { ...start, ...fixed };
  for (const group of new Set(space.groups.filter((name) => fixed[name] === undefined))) {
    let best = { power: 0, score: Infinity };
    const attempt = (power: number): void => {
      const score = remlScore(space, normal, { ...smoothing, [group]: 10 ** power });
      if (score < best.score) best = { power, score };
    };
    for (let power = LIGHTEST; power <= HEAVIEST; power++) attempt(power);
    for (const step of FINE_STEPS) [best.power - step, best.power + step].forEach(attempt);
    smoothing = { ...smoothing, [group]: 10 ** best.power };
  }
  return smoothing;
}
