/** Iteratively reweighted fitting on given knots: the noise, the misfit and the smoothing settle together. */

import { MethodRefusal } from "../../errors.js";
import { phasors } from "../../numeric/complex-array.js";
import { median } from "../../numeric/median.js";
import {
  type Equations,
  gradientOf,
  inBlocks,
  informationOf,
  type Layout,
  layoutOf,
  valuesOf,
} from "../../numeric/normal-equations.js";
import {
  entryIndex,
  invertSkyline,
  type Skyline,
  skyline,
  solveFactored,
  traceOfProduct,
} from "../../numeric/skyline.js";
import { addTo, dot, masked, mean, roots, times } from "../../numeric/sums.js";
import type { Input } from "./inputs.js";
import { C_IM, C_RE, GAIN, TA, TB } from "./model.js";
import {
  carryOver,
  type FitProblem,
  fitProblem,
  layoutWith,
  type Structure,
  withInputs,
} from "./problem.js";
import { isLoad, type Readings, type Trace } from "./readings.js";
import {
  chooseSmoothing,
  factorise,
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
  /** The long-run variance beyond white noise that no stated input explains, over the typical level². */
  readonly misfits: readonly number[];
}

const MAX_STEPS = 8;
/** The knots and the smoothing leave up to this fraction of a sound amplifier's readings. */
const SMOOTHING_ERROR = 1e-3;
/** An error that is not stated must stand out by this many standard deviations. */
export const SIGNIFICANCE = 3.5;
/** The noise is taken as proportional to the level, down to this fraction of the level's median. */
const MIN_LEVEL = 0.2;
/** The misfit is judged from at least this many degrees of freedom beyond the fit's own. */
const SPARE_FREEDOM = 16;
/** Means of a long sweep stand for its readings where there are this many of them. */
const MIN_BLOCKS = { sweep: 4000, cycle: 32 };
/** No trace gets more than this many times the weight of the middle one for fitting better. */
const MAX_PREFERENCE = 30;

/** The waves first, if there are any. A gain that only corrects the loads' own must be left free. */
export function groupsOf({ layout, readings }: FitProblem, smoothing?: number): Smoothness[] {
  const gainWeight = readings.traces[0].gain ? MIN_SMOOTHING : undefined;
  return [
    { curves: [TB], weight: smoothing },
    { curves: [C_RE, C_IM], weight: smoothing },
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
    const result = new Float64Array(level.length);
    if (readings.unknowns === "gain-and-offset") return result.fill(typical);
    if (!source) {
      for (let index = 0; index < level.length; index++) {
        result[index] = Math.abs(level[index]) + typical;
      }
      return result;
    }
    const whole = readings.unknowns === "gain" ? columns[GAIN] : level;
    const least = MIN_LEVEL * Math.abs(median(masked(whole, usable))) || typical;
    for (let index = 0; index < whole.length; index++) {
      result[index] = Math.max(whole[index], least);
    }
    return result;
  });
}

export function noiseOf(problem: FitProblem, equations: readonly Equations[]): TraceNoise[] {
  const levels = levelsOf(problem);
  return problem.readings.traces.map((trace, at) =>
    traceNoise(trace.usable, equations[at].residuals, levels[at]),
  );
}

/**
 * The misfit that each trace is weighted by. None counts as fitting better than the middle one: the
 * fit would bend to it, find it perfect, and trust it alone.
 */
export function pooledMisfits(
  { traces, unknowns }: Readings,
  misfits: readonly number[],
): number[] {
  const middle = (isIn: (trace: Trace) => boolean): number => {
    const sorted = misfits.filter((_, at) => isIn(traces[at])).sort((a, b) => a - b);
    const [lower = 0, upper = 0] = [sorted[(sorted.length - 1) >> 1], sorted[sorted.length >> 1]];
    return Math.max(Math.sqrt(lower * upper), upper / MAX_PREFERENCE);
  };
  const loads = traces.filter(isLoad);
  const kelvin = traces.map(({ noiseTemperature }) => mean(noiseTemperature));
  const contrasts = kelvin.map((own) => Math.abs(own - median(kelvin)));
  const fixesGain = (_: number, at: number): boolean =>
    contrasts[at] === Math.max(...contrasts) || (loads.length <= 2 && loads.includes(traces[at]));
  const least = Math.max(
    middle(({ source }) => source !== undefined),
    // The gain rests on the source of another temperature, which the others must not outvote.
    ...(unknowns === "waves" ? [] : misfits.filter(fixesGain)),
  );
  const ofLines = middle(({ reflective }) => reflective);
  return traces.map(({ source, reflective }, at) =>
    Math.max(misfits[at], source ? least : 0, reflective ? ofLines : 0),
  );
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
  /** It lies so near the solution that the noise need be judged only once. */
  readonly isNear?: boolean;
}

/** Each pass judges the noise and the misfit from the last one's residuals, and solves again. */
export function refine(problem: FitProblem, setting: Setting, start: Start, passes: number): Fit {
  const noise = start.noise ?? noiseOf(problem, problem.linearise(start.coefficients));
  const misfits = start.misfits ?? noise.map(({ scale }) => scale ** 2);
  let fit = solveWith(problem, setting, { ...start, noise, misfits });
  for (let pass = 0; pass < passes; pass++) {
    const judged = start.isNear ? noise : noiseOf(problem, fit.equations);
    const next = { ...fit, noise: judged, weights: weightsFor(problem, judged, fit.misfits) };
    fit = solveWith(problem, setting, { ...next, misfits: misfitsOf(next) });
  }
  return fit;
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

function solveWith(
  problem: FitProblem,
  setting: Setting,
  start: Omit<Required<Start>, "isNear">,
): Fit {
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
    gradient,
  });
  if (!solution) throw openProblem();
  const equations = problem.linearise(solution.coefficients);
  return { problem, setting, ...solution, smoothing, penalty, equations, weights, noise, misfits };
}

/** The fit's linear system with these inputs free under their priors, fitted or not. */
export interface JointSystem {
  readonly layout: Layout;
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
  const blocks = equations.map((own, at) => {
    const size = blockSize(problem.readings, at);
    return size > 1 ? inBlocks(own, weights[at], size) : { equations: own, weights: weights[at] };
  });
  const informations = blocks.map((own) => informationOf(layout, [own.equations], [own.weights]));
  const information = skyline(layout.first);
  for (const { values } of informations) addTo(information.values, values);
  const penalty = penaltyOf(layout, information, []);
  const ofCurves = entryIndex(penalty, layout.curveSize - 1, layout.curveSize - 1) + 1;
  penalty.values.set(fit.penalty.values.subarray(0, ofCurves));
  const coefficients = new Float64Array(layout.first.length);
  coefficients.set(fit.coefficients);
  const ofData = gradientOf(
    layout,
    blocks.map((own) => own.equations),
    blocks.map((own) => own.weights),
  );
  const gradient = penalised(ofData, penalty, coefficients);
  return { layout, equations, informations, information, penalty, gradient };
}

/** How many readings of a long sweep may be averaged. An error ripples at up to twice the line's delay. */
function blockSize({ traces, band }: Readings, trace: number): number {
  const cycles = 2 * Math.max(...traces.map(({ delay }) => delay)) * (band.stop - band.start);
  return Math.floor(
    traces[trace].frequencies.length / Math.max(MIN_BLOCKS.sweep, MIN_BLOCKS.cycle * cycles),
  );
}

/** The variance of a trace's residuals beyond its noise, in K², where chance does not explain it. */
export function structureOf({ equations, noise }: Fit, trace: number): number {
  const { robust, white } = noise[trace];
  const { residuals } = equations[trace];
  let squares = 0;
  let variance = 0;
  let count = 0;
  for (let at = 0; at < robust.length; at++) {
    if (!(robust[at] > 0)) continue;
    squares += residuals[at] ** 2 / white[at];
    variance += white[at];
    count++;
  }
  const excess = squares / count - 1;
  // The noise comes from these same residuals, and the two estimates differ by about 1.4/√n.
  return excess > 5 / Math.sqrt(count) ? (excess * variance) / count : 0;
}

/** All inputs, with the fitted ones first. */
export const inputsOf = ({ problem: { fitted }, setting }: Fit): Input[] => [
  ...fitted,
  ...setting.inputs.filter((input) => !fitted.includes(input)),
];

/**
 * Each trace's misfit, in the residuals that are left once every labelled input has had its say. The
 * matched result is judged by a fit of Ta alone, or the lines would outvote it and then blame it.
 */
function misfitsOf(fit: Fit): number[] {
  const { problem, weights, smoothing } = fit;
  const joint = jointSystem(fit, inputsOf(fit));
  const factor = factorise(joint.information, joint.penalty);
  const inverse = factor && invertSkyline(factor);
  const shared = factor &&
    inverse && {
      inverse,
      step: plausible(solveFactored(factor, joint.gradient), inverse, fit.coefficients.length),
    };
  return problem.readings.traces.map(({ source }, at) => {
    if (source) {
      if (!shared) return fit.misfits[at];
      const left = residualsAfter(joint.layout, joint.equations[at], shared.step);
      return longRunExcess(fit, at, left, traceOfProduct(shared.inverse, joint.informations[at]));
    }
    const layout = layoutOf(problem.layout.band, [problem.spans.background], []);
    const information = informationOf(layout, [fit.equations[at]], [weights[at]]);
    const penalty = penaltyOf(layout, information, [
      { curves: [TA], weight: smoothing[smoothing.length - 1] },
    ]);
    const own = factorise(information, penalty);
    if (!own) return fit.misfits[at];
    const ta = Float64Array.from(problem.layout.indices[TA], (index) => fit.coefficients[index]);
    const step = solveFactored(
      own,
      penalised(gradientOf(layout, [fit.equations[at]], [weights[at]]), penalty, ta),
    );
    return longRunExcess(
      fit,
      at,
      residualsAfter(layout, fit.equations[at], step),
      traceOfProduct(invertSkyline(own), information),
    );
  });
}

/** Shortens a step that takes the inputs from `first` on far beyond their stated uncertainties. */
function plausible(step: Float64Array, inverse: Skyline, first: number): Float64Array {
  let squares = 0;
  let freedom = 0;
  for (let at = first; at < step.length; at++) {
    squares += step[at] ** 2;
    freedom += 1 - inverse.values[entryIndex(inverse, at, at)];
  }
  const limit = chiSquareQuantile(Math.max(freedom, 1), SIGNIFICANCE);
  return squares > limit ? step.map((value) => value * Math.sqrt(limit / squares)) : step;
}

/** The value of χ² that is as rare as so many standard deviations (Wilson and Hilferty 1931). */
export function chiSquareQuantile(freedom: number, deviations: number): number {
  const spread = 2 / (9 * freedom);
  return freedom * (1 - spread + deviations * Math.sqrt(spread)) ** 3;
}

function residualsAfter(
  layout: Layout,
  { frequencies, residuals, columns }: Equations,
  step: Float64Array,
): Float64Array {
  const left = residuals.slice();
  const [back, change] = [times(step, -1), new Float64Array(left.length)];
  for (const { unknown, values } of columns) {
    const isNumber = layout.spans[unknown] === 0;
    const [index] = layout.indices[unknown];
    addTo(
      left,
      values,
      isNumber ? back[index] : valuesOf(layout, back, unknown, frequencies, change),
    );
  }
  return left;
}

/**
 * The long-run variance beyond white noise, by the equal-weighted cosine estimator (Müller 2007).
 * Errors that are alike over n readings harm a smooth curve as white noise of n times their variance
 * would. The fit has absorbed `spent` of the slowest cosines, so the next ones must speak for them.
 */
function longRunExcess(fit: Fit, trace: number, residuals: Float64Array, spent: number): number {
  const { frequencies, delay } = fit.problem.readings.traces[trace];
  const [weights, { white, typical }] = [fit.weights[trace], fit.noise[trace]];
  const { kept } = fit.noise[trace];
  const whitened = times(residuals, roots(weights));
  const z = masked(whitened, kept);
  const grid = masked(frequencies, kept);
  // A line's own errors ripple at up to twice its delay. A cycle is two cosines.
  const cycles = delay * (grid[grid.length - 1] - grid[0]);
  const { waves } = fit.problem.spans;
  const reach = cycles < 2 * waves ? 4 * cycles + 2 * waves : 2 * spent + SPARE_FREEDOM;
  // C suffers from errors at the line's delay, which for a long line lies beyond the slow cosines.
  const turning = (): Float64Array[] => {
    const { re, im } = phasors(frequencies, Math.SQRT2, 2 * Math.PI * delay);
    return [re, im].map((part) => masked(times(whitened, part), kept));
  };
  const own = masked(weights, kept);
  const noise = dot(own, masked(white, kept)) / z.length;
  const excessOf = (cosines: number): number => {
    const count = Math.min(Math.ceil(cosines / 3), Math.floor(z.length / 3));
    const freedom = 3 * count - spent;
    if (freedom < SPARE_FREEDOM / 4) return 0;
    const squares =
      cycles > count
        ? [z, ...turning()].reduce((sum, part) => sum + cosinePower(part, count), 0)
        : cosinePower(z, 3 * count);
    // What white noise reaches by two standard deviations is no structure.
    return Math.max(0, squares / freedom - noise * (1 + 2 * Math.sqrt(2 / freedom)));
  };
  const fewest = spent + SPARE_FREEDOM;
  const wide = excessOf(delay > 0 ? Math.max(reach, fewest) : fewest);
  // Many cosines dilute a slow error, but the fewest see the smoothing's own too, and would feed on it.
  const isLarge =
    wide >
    Math.max(noise, (mean(own) * (SMOOTHING_ERROR * typical) ** 2 * z.length) / SPARE_FREEDOM);
  const excess = isLarge ? Math.max(wide, excessOf(fewest)) : wide;
  return excess / (mean(own) * typical ** 2);
}

/** The sum of squares of the first coefficients of the orthonormal cosine transform. */
function cosinePower(values: Float64Array, count: number): number {
  const sums = new Float64Array(count);
  // Eight cells for each cosine lose under 1 % of the fastest.
  const cells = Math.min(values.length, 8 * count);
  for (let cell = 1, from = 0, to = 0; cell <= cells; cell++, from = to) {
    to = Math.round((values.length * cell) / cells);
    let sum = 0;
    for (let at = from; at < to; at++) sum += values[at];
    const step = Math.cos((Math.PI * (from + to)) / 2 / values.length);
    for (let k = 0, cos = 1, last = step; k < count; k++) {
      sums[k] += sum * cos;
      const next = 2 * step * cos - last;
      last = cos;
      cos = next;
    }
  }
  return (2 * dot(sums, sums) - sums[0] ** 2) / values.length;
}

export function refit(
  fit: Fit,
  change: Partial<Structure>,
  passes: number,
  readings = fit.problem.readings,
): Fit {
  const problem = fitProblem(readings, { ...fit.problem, ...change });
  const coefficients = carryOver(fit.problem, fit.coefficients, problem);
  return refine(problem, fit.setting, { ...fit, coefficients }, passes);
}
