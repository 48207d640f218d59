/** Penalised Gauss-Newton, with REML for the penalty's weights. Nothing here knows any physics. */

import { MethodRefusal } from "../../errors.js";
import {
  type Equations,
  gradientOf,
  informationOf,
  type Layout,
} from "../../numeric/normal-equations.js";
import {
  choleskyInPlace,
  entryIndex,
  logDeterminant,
  multiply,
  type Skyline,
  skyline,
  solveFactored,
} from "../../numeric/skyline.js";
import { addTo, dot } from "../../numeric/sums.js";

/** Curves that share the weight of their third-difference penalty (Eilers and Marx 1996). */
export interface Smoothness {
  readonly curves: readonly number[];
  /** Relative to what the readings tell of one coefficient. REML chooses where it is absent. */
  readonly weight?: number;
}

export interface Problem {
  readonly layout: Layout;
  /** The equations of each series about these coefficients. They hold until the next call. */
  readonly linearise: (coefficients: Float64Array) => readonly Equations[];
  /** The fraction of a step that stays within the linearisation's reach. */
  readonly damping: (step: Float64Array) => number;
}

/** A Cholesky factor that a solution may go on using while the Jacobian changes little. */
export interface Solution {
  readonly coefficients: Float64Array;
  /** Of JᵀWJ + penalty. */
  readonly factor: Skyline;
  /** Whether the last step was small. */
  readonly converged: boolean;
}

export interface SolveOptions {
  readonly start: Float64Array;
  readonly weights: readonly Float64Array[];
  readonly penalty: Skyline;
  readonly maxSteps: number;
  /** Takes chord steps with this factor, for as long as they shrink quickly. */
  readonly factor?: Skyline;
  /** JᵀWr at the start, where the caller has it already. It is overwritten. */
  readonly gradient?: Float64Array;
}

/** The solution has converged when a step moves it by under this many standard deviations. */
const TOLERANCE = 0.3;
/** Chord steps must cut the squared step by this factor, or the matrix is formed anew. */
const CHORD_CONTRACTION = 1e-2;
/** Keeps a coefficient that no reading reaches from making the matrix singular. */
const RIDGE = 1e-13;
const THIRD_DIFFERENCE = [1, -3, 3, -1];
/** The decades that REML searches. Beyond them the curves are as good as free, or parabolas. */
export const MIN_SMOOTHING = 1e-9;
const MAX_SMOOTHING = 1e4;
const SCANNED = [1e-8, 1e-5, 1e-2, 1e2];

export const openProblem = (): MethodRefusal =>
  new MethodRefusal(
    "the readings leave the curves open; exclude less, ask for fewer spans or some smoothing, or add lines of other lengths",
  );

/** Undefined where the readings and the penalty leave the unknowns open. */
export function solve(problem: Problem, options: SolveOptions): Solution | undefined {
  const { layout } = problem;
  const { weights, penalty, maxSteps } = options;
  const coefficients = options.start.slice();
  let { factor } = options;
  for (let steps = 1, last = Infinity; ; steps++) {
    const equations = problem.linearise(coefficients);
    factor ??= factorise(informationOf(layout, equations, weights), penalty);
    if (!factor) return undefined;
    const ofData = (steps === 1 && options.gradient) || gradientOf(layout, equations, weights);
    const gradient = penalised(ofData, penalty, coefficients);
    const step = solveFactored(factor, gradient);
    const fraction = problem.damping(step);
    addTo(coefficients, step, fraction);
    const size = dot(step, gradient);
    if (!Number.isFinite(size)) return undefined;
    // What is left after a step is as much smaller than it as it was than the one before.
    const converged = size * (last < Infinity ? Math.min(size / last, 1) : 1) < TOLERANCE ** 2;
    if (converged || steps >= maxSteps) return { coefficients, factor, converged };
    if (fraction < 1 || size > CHORD_CONTRACTION * last) factor = undefined;
    last = size;
  }
}

/** The gradient minus the penalty's pull, in place. */
export function penalised(
  gradient: Float64Array,
  penalty: Skyline,
  at: Float64Array,
): Float64Array {
  return addTo(gradient, multiply(penalty, at), -1);
}

export function factorise(information: Skyline, penalty: Skyline): Skyline | undefined {
  const { first, offsets, values } = information;
  return factoriseInPlace({ first, offsets, values: addTo(values.slice(), penalty.values) });
}

function factoriseInPlace(sum: Skyline): Skyline | undefined {
  const { values, offsets } = sum;
  for (let row = 0; row < offsets.length; row++) values[offsets[row] + row] *= 1 + RIDGE;
  return choleskyInPlace(sum);
}

/**
 * The curves' roughness with these weights. Each input is in units of its standard uncertainty, so
 * its prior adds 1, unless `priors` gives another matrix for the inputs.
 */
export function penaltyOf(
  layout: Layout,
  information: Skyline,
  groups: readonly Required<Smoothness>[],
  priors?: readonly (readonly number[])[],
): Skyline {
  const penalty = skyline(layout.first);
  for (const { curves, weight } of groups) {
    addRoughness(penalty, layout, curves, weight * meanDiagonal(information, layout, curves));
  }
  for (let row = layout.curveSize; row < layout.first.length; row++) {
    const given = priors?.[row - layout.curveSize];
    if (!given) penalty.values[entryIndex(penalty, row, row)] = 1;
    given?.forEach((value, at) => {
      penalty.values[entryIndex(penalty, row, layout.curveSize + at)] = value;
    });
  }
  return penalty;
}

function meanDiagonal(matrix: Skyline, { indices }: Layout, curves: readonly number[]): number {
  let [sum, count] = [0, 0];
  for (const curve of curves) {
    for (const index of indices[curve]) sum += matrix.values[entryIndex(matrix, index, index)];
    count += indices[curve].length;
  }
  return sum / count;
}

function addRoughness(
  penalty: Skyline,
  { indices }: Layout,
  curves: readonly number[],
  weight: number,
): void {
  for (const curve of curves) {
    const own = indices[curve];
    for (let at = 0; at + THIRD_DIFFERENCE.length <= own.length; at++) {
      for (let j = 0; j < THIRD_DIFFERENCE.length; j++) {
        for (let k = 0; k <= j; k++) {
          penalty.values[entryIndex(penalty, own[at + j], own[at + k])] +=
            weight * THIRD_DIFFERENCE[j] * THIRD_DIFFERENCE[k];
        }
      }
    }
  }
}

/**
 * The weights of greatest restricted likelihood (Wood 2011), for readings whose weights are their
 * inverse variances. The likelihood may have several peaks, so each group is scanned and then refined.
 */
export function chooseSmoothing(
  layout: Layout,
  linear: { information: Skyline; gradient: Float64Array; coefficients: Float64Array },
  groups: readonly Smoothness[],
  start: readonly number[] = [],
  priors?: readonly (readonly number[])[],
): Required<Smoothness>[] {
  const { information, gradient, coefficients } = linear;
  let weights = groups.map(({ weight }, at) => weight ?? start[at] ?? SCANNED[1]);
  groups.forEach(({ curves, weight }, group) => {
    if (weight !== undefined) return;
    const others = groups.map((own, at) => ({
      curves: own.curves,
      weight: at === group ? 0 : weights[at],
    }));
    const rest = penaltyOf(layout, information, others, priors);
    const [unit, sum] = [skyline(layout.first), skyline(layout.first)];
    addRoughness(unit, layout, curves, meanDiagonal(information, layout, curves));
    const [base, pull] = [
      penalised(gradient.slice(), rest, coefficients),
      multiply(unit, coefficients),
    ];
    const rank = curves.reduce((count, curve) => count + layout.spans[curve], 0);
    const [fixed, right] = [addTo(rest.values, information.values), base.slice()];
    const roughness = dot(coefficients, pull);
    const criterion = (size: number): number => {
      sum.values.set(fixed);
      addTo(sum.values, unit.values, size);
      const factor = factoriseInPlace(sum);
      if (!factor) return Infinity;
      right.set(base);
      addTo(right, pull, -size);
      const squares = size * roughness - dot(right, solveFactored(factor, right));
      return squares + logDeterminant(factor) - rank * Math.log(size);
    };
    let best = { size: weights[group], value: criterion(weights[group]) };
    const tried = new Set([best.size]);
    const consider = (size: number): void => {
      if (tried.has(size)) return;
      tried.add(size);
      const value = size >= MIN_SMOOTHING && size <= MAX_SMOOTHING ? criterion(size) : Infinity;
      if (value < best.value) best = { size, value };
    };
    for (const size of SCANNED) consider(size);
    for (const ratio of [10, Math.sqrt(10)]) {
      const { size } = best;
      consider(size / ratio);
      if (best.size === size) consider(size * ratio);
    }
    weights = weights.with(group, best.size);
  });
  return groups.map(({ curves }, at) => ({ curves, weight: weights[at] }));
}

/** The inverse of L·Lᵀ, as its columns. Each needs only the factor's corner from its own row on. */
export function inverseOf({ first, offsets, values }: Skyline): Float64Array[] {
  const size = first.length;
  const inverse = Array.from(first, () => new Float64Array(size));
  inverse.forEach((x, column) => {
    x[column] = 1;
    for (let row = column; row < size; row++) {
      const own = offsets[row];
      let rest = x[row];
      for (let k = Math.max(first[row], column); k < row; k++) rest -= values[own + k] * x[k];
      x[row] = rest / values[own + row];
    }
    for (let row = size - 1; row >= column; row--) {
      const own = offsets[row];
      const value = x[row] / values[own + row];
      x[row] = value;
      for (let k = Math.max(first[row], column); k < row; k++) x[k] -= values[own + k] * value;
    }
    for (let row = 0; row < column; row++) x[row] = inverse[row][column];
  });
  return inverse;
}
