/** Iteratively reweighted fitting on given knots: the noise, the misfit and the smoothing settle together. */

import { MethodRefusal } from "../../errors.js";
import { median } from "../../numeric/median.js";
import { entryIndex, type Skyline, skyline, solveFactored } from "../../numeric/skyline.js";
import { evenParts, masked, mean } from "../../numeric/sums.js";
import type { Input } from "./inputs.js";
import { C_IM, C_RE, GAIN, TA, TB } from "./model.js";
import { type Equations, gradientOf, informationOf, valuesOf } from "./normal-equations.js";
import { type FitProblem, layoutWith, withInputs } from "./problem.js";
import type { Readings, Trace } from "./readings.js";
import {
  chooseSmoothing,
  factorise,
  inverseOf,
  MIN_SMOOTHING,
  penalised,
  penaltyOf,
  type Smoothness,
  solve,
} from "./solve.js";
import { misfitVariance, type TraceNoise, traceNoise, weightsOf } from "./weights.js";

/** What holds through all of a measurement's fits. */
export interface Setting {
  /** Every labelled input, fitted or not. */
  readonly inputs: readonly Input[];
  /** The lower half of the fitted inputs' prior precision. */
  readonly priors?: readonly (readonly number[])[];
  /** The user's weight for the penalty of Tb and C. */
  readonly smoothing?: number;
}

export interface Fit {
  readonly problem: FitProblem;
  readonly setting: Setting;
  readonly coefficients: Float64Array;
  /** Whether the last Gauss-Newton step was small. */
  readonly converged: boolean;
  /** The penalty's weight for each of `groupsOf`. */
  readonly smoothing: readonly number[];
  readonly penalty: Skyline;
  /** Of the inverse of the coefficients' posterior covariance. */
  readonly factor: Skyline;
  /** About `coefficients`, for each trace, as are the lists below. */
  readonly equations: readonly Equations[];
  readonly weights: readonly Float64Array[];
  readonly noise: readonly TraceNoise[];
  /** The long-run variance beyond white noise that no stated input explains, over the level². */
  readonly misfits: readonly number[];
}

const MAX_STEPS = 8;
/** The noise is taken as proportional to the level, down to this fraction of the level's median. */
const MIN_LEVEL = 0.2;
/** Beyond twice the fit's own, the lack-of-fit test has this many degrees of freedom. */
const SPARE_FREEDOM = 16;
/** No trace gets more than this many times the weight of the middle one for fitting better. */
const MAX_PREFERENCE = 30;

/** The waves first, if there are any. A gain that only corrects the loads' own must be left free. */
export function groupsOf({ layout, readings }: FitProblem, smoothing?: number): Smoothness[] {
  const gainWeight = readings.traces[0].gain ? MIN_SMOOTHING : undefined;
  return [
    { curves: [TB, C_RE, C_IM], weight: smoothing },
    { curves: [TA] },
    { curves: [GAIN], weight: gainWeight },
  ].filter(({ curves }) => layout.indices[curves[0]].length > 0);
}

export const weighted = (
  groups: readonly Smoothness[],
  weights: readonly number[],
): Required<Smoothness>[] => groups.map(({ curves }, at) => ({ curves, weight: weights[at] }));

export const openProblem = (): MethodRefusal =>
  new MethodRefusal(
    "the readings leave the curves open; exclude less, ask for fewer spans or some smoothing, or add lines of other lengths",
  );

/** What each trace's noise is proportional to. Switched readings have that of the sources. */
export function levelsOf({
  readings,
  predictions,
}: Pick<FitProblem, "readings" | "predictions">): Float64Array[] {
  const sources = readings.traces.filter(({ source }) => source);
  const typical = mean(sources.map(({ noiseTemperature }) => mean(noiseTemperature)));
  return readings.traces.map(({ source, usable }, at) => {
    const { level, columns } = predictions[at];
    if (readings.unknowns === "gain-and-offset") return level.map(() => typical);
    if (!source) return level.map((ta) => Math.abs(ta) + typical);
    const whole = readings.unknowns === "gain" ? columns[GAIN] : level;
    const least = MIN_LEVEL * Math.abs(median(masked(whole, usable))) || typical;
    return whole.map((value) => Math.max(value, least));
  });
}

export function noiseOf(problem: FitProblem, equations: readonly Equations[]): TraceNoise[] {
  const levels = levelsOf(problem);
  return problem.readings.traces.map((trace, at) =>
    traceNoise(trace, equations[at].residuals, levels[at]),
  );
}

/**
 * The misfit that each trace is weighted by. None counts as fitting better than the middle one: the
 * fit would bend to it, find it perfect, and trust it alone.
 */
export function pooledMisfits({ traces }: Readings, misfits: readonly number[]): number[] {
  const middle = (isIn: (trace: Trace) => boolean): number => {
    const sorted = misfits.filter((_, at) => isIn(traces[at])).sort((a, b) => a - b);
    const [lower = 0, upper = 0] = [sorted[(sorted.length - 1) >> 1], sorted[sorted.length >> 1]];
    return Math.max(Math.sqrt(lower * upper), upper / MAX_PREFERENCE);
  };
  const least = Math.max(
    middle(({ source }) => source !== undefined),
    middle(({ reflective }) => reflective),
  );
  return misfits.map((misfit, at) => (traces[at].source ? Math.max(misfit, least) : misfit));
}

export function misfitVariances(
  { readings, spans }: FitProblem,
  noise: readonly TraceNoise[],
  misfits: readonly number[],
): Float64Array[] {
  const pooled = pooledMisfits(readings, misfits);
  return noise.map((own, at) => misfitVariance(own, pooled[at], own.level.length / spans.waves));
}

/** Where a refinement starts. Without `misfits`, all that the residuals hold counts as misfit. */
export interface Start extends Pick<Fit, "coefficients" | "smoothing"> {
  readonly noise?: readonly TraceNoise[];
  readonly misfits?: readonly number[];
}

/** Each pass judges the noise and the misfit from the last one's residuals, and solves again. */
export function refine(problem: FitProblem, setting: Setting, start: Start, passes: number): Fit {
  const noise = start.noise ?? noiseOf(problem, problem.linearise(start.coefficients));
  const misfits = start.misfits ?? noise.map(({ scale }) => scale ** 2);
  let fit = solveWith(problem, setting, { ...start, noise, misfits });
  for (let pass = 0; pass < passes; pass++) {
    const judged = noiseOf(problem, fit.equations);
    const next = { ...fit, noise: judged, weights: weightsFor(problem, judged, fit.misfits) };
    fit = solveWith(problem, setting, { ...next, misfits: misfitsOf(next) });
  }
  return fit;
}

function weightsFor(
  problem: FitProblem,
  noise: readonly TraceNoise[],
  misfits: readonly number[],
): Float64Array[] {
  return misfitVariances(problem, noise, misfits).map((variance, at) =>
    weightsOf(noise[at], variance),
  );
}

function solveWith(problem: FitProblem, setting: Setting, start: Required<Start>): Fit {
  const { layout } = problem;
  const { noise, misfits } = start;
  const weights = weightsFor(problem, noise, misfits);
  const before = problem.linearise(start.coefficients);
  const information = informationOf(layout, before, weights);
  const gradient = gradientOf(layout, before, weights);
  const groups = groupsOf(problem, setting.smoothing);
  const linear = { information, gradient, coefficients: start.coefficients };
  const smoothing = chooseSmoothing(layout, linear, groups, start.smoothing, setting.priors);
  const penalty = penaltyOf(layout, information, weighted(groups, smoothing), setting.priors);
  const solution = solve(problem, {
    start: start.coefficients,
    weights,
    penalty,
    maxSteps: MAX_STEPS,
    factor: factorise(information, penalty),
  });
  if (!solution) throw openProblem();
  const equations = problem.linearise(solution.coefficients);
  return { problem, setting, ...solution, smoothing, penalty, equations, weights, noise, misfits };
}

/** The fit's linear system with these inputs free under their priors, fitted or not. */
export interface JointSystem {
  readonly layout: FitProblem["layout"];
  readonly equations: readonly Equations[];
  /** Of each trace. */
  readonly informations: readonly Skyline[];
  readonly information: Skyline;
  readonly penalty: Skyline;
  /** The data's gradient, minus the pull of the penalty. */
  readonly gradient: Float64Array;
}

/** `inputs` starts with the fitted ones, so that the fit's own system is this one's corner. */
export function jointSystem(fit: Fit, inputs: readonly Input[]): JointSystem {
  const { problem, weights } = fit;
  const layout = layoutWith(problem.readings, problem.spans, inputs);
  const equations = withInputs(problem, fit.equations, inputs);
  const informations = equations.map((own, at) => informationOf(layout, [own], [weights[at]]));
  const information = skyline(layout.first);
  for (const { values } of informations) {
    for (let at = 0; at < values.length; at++) information.values[at] += values[at];
  }
  const penalty = penaltyOf(layout, information, []);
  const ofCurves = entryIndex(penalty, layout.curveSize - 1, layout.curveSize - 1) + 1;
  penalty.values.set(fit.penalty.values.subarray(0, ofCurves));
  const coefficients = new Float64Array(layout.first.length);
  coefficients.set(fit.coefficients);
  const gradient = penalised(gradientOf(layout, equations, weights), penalty, coefficients);
  return { layout, equations, informations, information, penalty, gradient };
}

/** All inputs, with the fitted ones first. */
export const inputsOf = ({ problem: { fitted }, setting }: Fit): Input[] => [
  ...fitted,
  ...setting.inputs.filter((input) => !fitted.includes(input)),
];

/** Each trace's misfit, in the residuals that are left once every labelled input has had its say. */
function misfitsOf(fit: Fit): number[] {
  const { layout, equations, informations, information, penalty, gradient } = jointSystem(
    fit,
    inputsOf(fit),
  );
  const factor = factorise(information, penalty);
  if (!factor) return [...fit.misfits];
  const [step, inverse] = [solveFactored(factor, gradient), inverseOf(factor)];
  return equations.map(({ frequencies, residuals, columns }, at) => {
    const left = residuals.slice();
    const change = new Float64Array(left.length);
    for (const { unknown, values } of columns) {
      valuesOf(layout, step, unknown, frequencies, change);
      for (let index = 0; index < left.length; index++)
        left[index] -= values[index] * change[index];
    }
    const trace = fit.problem.readings.traces[at];
    return longRunExcess(
      trace,
      left,
      fit.weights[at],
      fit.noise[at],
      traceOf(inverse, informations[at]),
    );
  });
}

/** tr(V·A): the degrees of freedom that the fit spends on one trace. */
function traceOf(inverse: readonly Float64Array[], { first, offsets, values }: Skyline): number {
  let sum = 0;
  for (let row = 0; row < first.length; row++) {
    for (let column = first[row]; column <= row; column++) {
      sum += (column === row ? 1 : 2) * inverse[row][column] * values[offsets[row] + column];
    }
  }
  return sum;
}

/**
 * The long-run variance beyond white noise, by batch means (Schmeiser 1982). Errors that are alike over
 * n readings harm a smooth curve as white noise of n times their variance would. A line's C suffers
 * from errors at the line's delay, so each batch also gives the ripple there. The batches are as
 * long as leaves the fit's own degrees of freedom well behind.
 */
function longRunExcess(
  { frequencies, delay }: Trace,
  residuals: Float64Array,
  weights: Float64Array,
  { white, level }: TraceNoise,
  spent: number,
): number {
  const kept: number[] = [];
  for (let at = 0; at < weights.length; at++) if (weights[at] > 0) kept.push(at);
  const batches = Math.min(Math.ceil((2 * spent + SPARE_FREEDOM) / 3), Math.floor(kept.length / 3));
  const freedom = 3 * batches - spent;
  if (freedom < SPARE_FREEDOM / 4) return 0;
  let [squares, noise, unit] = [0, 0, 0];
  for (const { from, to } of evenParts(kept.length, batches)) {
    const width =
      ((frequencies[kept[to - 1]] - frequencies[kept[from]]) * (to - from)) / (to - from - 1);
    const angular = 2 * Math.PI * Math.max(delay, 1 / width);
    let [sum, re, im] = [0, 0, 0];
    for (let place = from; place < to; place++) {
      const at = kept[place];
      const z = residuals[at] * Math.sqrt(weights[at]);
      sum += z;
      re += z * Math.cos(angular * frequencies[at]);
      im += z * Math.sin(angular * frequencies[at]);
      noise += weights[at] * white[at];
      unit += weights[at] * level[at] * level[at];
    }
    squares += (sum * sum + 2 * re * re + 2 * im * im) / (to - from);
  }
  // What white noise reaches by two standard deviations is no structure.
  const chance = (noise / kept.length) * (1 + 2 * Math.sqrt(2 / freedom));
  return Math.max(0, squares / freedom - chance) / (unit / kept.length);
}
