import { logDeterminant, multiply, solveFactored } from "../../numeric/skyline.js";
import { dot } from "../../numeric/sums.js";
import type { NormalEquations } from "./normal-equations.js";
import {
  LIGHT_SMOOTHING,
  penalisedFactor,
  penaltyWeights,
  THIRD_DIFFERENCE,
} from "./solve-penalised.js";
import type { Smoothing, SplineSpace } from "./types.js";

/** The powers of ten between which the smoothing is sought: from next to none to parabolas. */
const LIGHTEST = -10;
const HEAVIEST = 7;
const FINE_STEPS = [0.5, 0.25];

/** Seeks the best smoothing by REML for each group in turn, but for those that are `fixed`. */
export function chooseSmoothing(
  space: SplineSpace,
  normal: NormalEquations,
  fixed: Smoothing = {},
): Smoothing {
  const scoreOf = prepareScore(space, normal);
  const free = [...new Set(space.groups.filter((name) => fixed[name] === undefined))];
  let smoothing = { ...LIGHT_SMOOTHING, ...fixed };
  // The groups can stand in for each other, so each but the last is sought again.
  for (const group of [...free, ...free.slice(0, -1)]) {
    let best = { power: 0, score: Infinity };
    const attempt = (power: number): void => {
      const score = scoreOf({ ...smoothing, [group]: 10 ** power });
      if (score < best.score) best = { power, score };
    };
    for (let power = LIGHTEST; power <= HEAVIEST; power++) attempt(power);
    for (const step of FINE_STEPS) [best.power - step, best.power + step].forEach(attempt);
    smoothing = { ...smoothing, [group]: 10 ** best.power };
  }
  return smoothing;
}

/**
 * −2·ln of the restricted likelihood, less a constant, for weights that are inverse variances.
 * χ² is counted from that of a close fit, since on clean readings rounding would swamp it.
 */
function prepareScore(
  space: SplineSpace,
  { matrix, right }: NormalEquations,
): (smoothing: Smoothing) => number {
  const light = penalisedFactor(space, matrix, penaltyWeights(space, matrix, LIGHT_SMOOTHING));
  const close = light ? solveFactored(light, right) : new Float64Array(right.length);
  const slope = multiply(matrix, close).map((value, row) => 2 * (value - right[row]));
  return (smoothing) => {
    const weights = penaltyWeights(space, matrix, smoothing);
    const factor = penalisedFactor(space, matrix, weights);
    if (!factor) return Infinity;
    const solution = solveFactored(factor, right);
    const step = solution.map((value, row) => value - close[row]);
    const prior = space.rows.reduce(
      (sum, rows, at) => sum + priorScore(solution, rows, weights[at]),
      0,
    );
    return dot(step, multiply(matrix, step)) + dot(step, slope) + prior + logDeterminant(factor);
  };
}

/** −2·ln of the density of one curve's third differences. */
function priorScore(solution: Float64Array, rows: Int32Array, weight: number): number {
  let score = 0;
  for (let start = 0; weight > 0 && start + THIRD_DIFFERENCE.length <= rows.length; start++) {
    const difference = THIRD_DIFFERENCE.reduce(
      (sum, sign, j) => sum + sign * solution[rows[start + j]],
      0,
    );
    score += weight * difference ** 2 - Math.log(weight);
  }
  return score;
}
