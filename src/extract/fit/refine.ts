/** Iteratively reweighted fitting on given knots: the noise, the misfit and the smoothing settle together. */

import { blockMeans } from "../../numeric/block-means.js";
import { delaySpectrum, strongestRipple } from "../../numeric/delay-spectrum.js";
import { gradientOf, informationOf } from "../../numeric/normal-equations.js";
import type { Skyline } from "../../numeric/skyline.js";
import { masked, mean, rms } from "../../numeric/sums.js";
import { SIGNIFICANT, SPECTRUM_POINTS } from "../ripple-window.js";
import type { Linearised } from "./joint-system.js";
import { misfitsOf, pooledMisfits } from "./misfit.js";
import {
  carryOver,
  type FitProblem,
  fitProblem,
  groupsOf,
  inputsOf,
  type Structure,
} from "./problem.js";
import {
  chooseSmoothing,
  factorise,
  openProblem,
  penaltyOf,
  type Solution,
  solve,
} from "./solve.js";
import { misfitVariance, noiseOf, type TraceNoise, weightsOf } from "./weights.js";

/** The lists are for each trace. */
export interface Fit extends Linearised, Solution {
  /** The penalty's weight for each of `groupsOf`. */
  readonly smoothing: readonly number[];
  readonly penalty: Skyline;
  readonly noise: readonly TraceNoise[];
  /** The long-run variance beyond white noise that no stated input explains, over the typical level². */
  readonly misfits: readonly number[];
}

/** Where a refinement starts. */
export type Start = Pick<Fit, "coefficients"> & Partial<Pick<Fit, "smoothing" | "misfits">>;

const MAX_STEPS = 8;

/**
 * Each pass judges the noise and the misfit from the residuals so far, and solves with their weights.
 * It judges with the curves free, or the smoothing's own error would pass as misfit and stiffen it.
 */
export function refine(problem: FitProblem, start: Start, passes = 1): Fit {
  const fit = pass(problem, start);
  return passes > 1 ? refine(problem, fit, passes - 1) : fit;
}

/** The same with the curves as smooth as they are, once a misfit is sure. Free ones hide much of a slow one. */
export function settle(problem: FitProblem, start: Start, passes: number): Fit {
  const fit = pass(problem, start, start.smoothing);
  return passes > 1 ? settle(problem, fit, passes - 1) : fit;
}

function pass(problem: FitProblem, start: Start, smoothing?: readonly number[]): Fit {
  const { coefficients } = start;
  const equations = problem.linearise(coefficients);
  const noise = noiseOf(problem, equations);
  const weights = weightsFor(problem, noise, start.misfits ?? noise.map(() => 0));
  const at = { problem, coefficients, equations, weights };
  const misfits = misfitsOf(at, noise, inputsOf(problem), smoothing);
  return solveWith(problem, { ...start, noise, misfits });
}

/** With other knots, inputs or readings. With no passes it keeps the noise and the misfit. */
export function refit(
  fit: Fit,
  change: Partial<Structure>,
  passes = 1,
  readings = fit.problem.readings,
): Fit {
  const problem = fitProblem(readings, { ...fit.problem, ...change });
  const start = { ...fit, coefficients: carryOver(fit.problem, fit.coefficients, problem) };
  return passes > 0 ? refine(problem, start, passes) : solveWith(problem, start);
}

function solveWith(problem: FitProblem, start: Start & Pick<Fit, "noise" | "misfits">): Fit {
  const { layout, priors } = problem;
  const { noise, misfits, coefficients } = start;
  const weights = weightsFor(problem, noise, misfits);
  const before = problem.linearise(coefficients);
  const information = informationOf(layout, before, weights);
  const gradient = gradientOf(layout, before, weights);
  const linear = { information, gradient, coefficients };
  const groups = chooseSmoothing(layout, linear, groupsOf(problem), start.smoothing, priors);
  const penalty = penaltyOf(layout, information, groups, priors);
  const solution = solve(problem, {
    start: coefficients,
    weights,
    penalty,
    maxSteps: MAX_STEPS,
    factor: factorise(information, penalty),
    gradient,
  });
  if (!solution) throw openProblem();
  const equations = problem.linearise(solution.coefficients);
  const smoothing = groups.map(({ weight }) => weight);
  return { problem, ...solution, smoothing, penalty, equations, weights, noise, misfits };
}

export function misfitVariances(
  { readings, spans }: FitProblem,
  noise: readonly TraceNoise[],
  misfits: readonly number[],
): Float64Array[] {
  const pooled = pooledMisfits(readings, misfits);
  return noise.map((own, at) => misfitVariance(own, pooled[at], own.level.length / spans.waves));
}

export function weightsFor(
  problem: FitProblem,
  noise: readonly TraceNoise[],
  misfits: readonly number[],
): Float64Array[] {
  return misfitVariances(problem, noise, misfits).map((variance, at) =>
    weightsOf(noise[at], variance),
  );
}

/** The variance of a trace's residuals beyond its noise, in K², where chance does not explain it. */
export function structureOf({ problem, equations, noise }: Fit, trace: number): number {
  const { kept, white } = noise[trace];
  const [grid, residuals, variances] = [
    problem.readings.traces[trace].frequencies,
    equations[trace].residuals,
    white,
  ].map((values) => masked(values, kept));
  const z = residuals.map((residual, at) => residual / Math.sqrt(variances[at]));
  const excess = rms(z) ** 2 - 1;
  // The noise comes from these same residuals, and the two estimates differ by about 1.4/√n.
  if (excess > 5 / Math.sqrt(z.length)) return excess * mean(variances);
  // A ripple stands out in the spectrum long before it does in the sum.
  const { x, y } = blockMeans(grid, z, SPECTRUM_POINTS);
  const { amplitude, floor } = strongestRipple(delaySpectrum(x, y));
  return amplitude > SIGNIFICANT * floor ? (amplitude ** 2 / 2) * mean(variances) : 0;
}
