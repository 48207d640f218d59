import { masked } from "../../numeric/sums.js";
import { chooseSmoothing } from "./choose-smoothing.js";
import { misfitVariance, pooledMisfits } from "./misfit.js";
import { normalEquations } from "./normal-equations.js";
import { dropOutliers, screenReadings } from "./outliers.js";
import { SETTLED } from "./problems.js";
import { LIGHT_SMOOTHING, solvePenalised } from "./solve-penalised.js";
import { addCurves, splineSpace } from "./spline-space.js";
import type { Fit, Problem, Smoothing, Solution, Spans, Trace, TraceNoise } from "./types.js";
import { whiteNoise } from "./white-noise.js";

/** Passes that the gain may take to settle, beyond those asked for. */
const SETTLING_PASSES = 12;

/** A fit with equal weights, from which the noise can be judged. */
export function startFit(start: Problem, spans: Spans): Fit {
  const space = splineSpace(start, spans);
  const kept = start.traces.map(({ usable }, trace) =>
    screenReadings(start.equations[trace].level, usable),
  );
  const weights = kept.map((mask) => new Float64Array(mask));
  for (let problem = start, pass = 0; ; pass++) {
    const normal = normalEquations(space, problem.equations, weights);
    const solution = solvePenalised(space, normal, LIGHT_SMOOTHING);
    if (pass > 0 && (problem.gainChange < SETTLED || pass === SETTLING_PASSES)) {
      return assess(problem, solution, weights, kept);
    }
    problem = problem.relinearise(solution);
  }
}

/**
 * Fits again on these knots, each time with the weights and outliers that the last pass shows.
 * The first pass hardly smooths: what the old knots could not follow would otherwise count as
 * noise, and be smoothed away for good.
 */
export function refineFit(start: Fit, spans: Spans, passes: number, fixed: Smoothing): Fit {
  const space = splineSpace(start.problem, spans);
  let fit = start;
  for (
    let pass = 0;
    pass < passes + (fit.problem.gainChange < SETTLED ? 0 : SETTLING_PASSES);
    pass++
  ) {
    const problem = fit.problem.relinearise(fit.solution);
    const misfits = pooledMisfits(fit);
    const weights = fit.noise.map((noise, trace) =>
      weightsOf(problem.traces[trace], noise, misfits[trace]),
    );
    const normal = normalEquations(space, problem.equations, weights);
    const smoothing = pass === 0 ? LIGHT_SMOOTHING : chooseSmoothing(space, normal, fixed);
    const kept = fit.noise.map((noise) => noise.kept);
    fit = assess(problem, solvePenalised(space, normal, smoothing), weights, kept);
  }
  return fit;
}

function weightsOf({ emphasis }: Trace, { kept, white }: TraceNoise, misfit: number): Float64Array {
  const weights = new Float64Array(kept.length);
  for (let index = 0; index < kept.length; index++) {
    weights[index] = (kept[index] * (emphasis?.[index] ?? 1)) / (white[index] + misfit);
  }
  return weights;
}

function assess(
  problem: Problem,
  solution: Solution,
  weights: readonly Float64Array[],
  keptBefore: readonly Uint8Array[],
): Fit {
  const residuals = problem.equations.map(({ target, columns }, trace) => {
    const rest = target.slice();
    addCurves(rest, -1, columns, solution, trace);
    return rest;
  });
  const noise = problem.traces.map(({ frequencies, usable }, trace): TraceNoise => {
    const own = residuals[trace];
    const level = problem.equations[trace].level.slice();
    for (let index = 0; index < level.length; index++) level[index] -= own[index];
    const white = whiteNoise(frequencies, own, level, keptBefore[trace]);
    const kept = dropOutliers(own, level, white, usable);
    return { kept, white, misfit: misfitVariance(masked(own, kept), masked(white, kept)) };
  });
  return { problem, solution, weights, residuals, noise };
}
