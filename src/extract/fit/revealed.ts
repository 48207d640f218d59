/** Which gains and delays the readings reveal, so that they can be fitted. */

import { EigenvalueDecomposition, Matrix } from "ml-matrix";
import { median, NORMAL_MEDIAN } from "../../numeric/median.js";
import { entryIndex, type Skyline, solveFactored } from "../../numeric/skyline.js";
import { dot, magnitudes, mean, roughness } from "../../numeric/sums.js";
import { delayed } from "../../rf/delay.js";
import type { Input } from "./inputs.js";
import { type JointSystem, jointSystem } from "./joint-system.js";
import type { Trace } from "./readings.js";
import { type Fit, weightsFor } from "./refine.js";
import { factorise } from "./solve.js";

/**
 * An input is revealed where the part of its effect that the curves cannot mimic, 1/√(variance
 * inflation factor), is this many times what the noise in Γ gives. Otherwise that noise decides its value.
 */
const ABOVE_NOISE = 13;
/** The smooth errors of a good calibration, about −50 dB, act as this much noise in either part. */
const MIN_REFLECTION_ERROR = 0.002;
/** An error of Γ changes N by up to this many times itself, relatively: that of |Γ|². */
const REFLECTION_SENSITIVITY = 2;
/** The prior precision that holds a combination of inputs at 0, over the readings' own. */
const PINNED = 1e4;
/** An input counts as fitted where the revealed combinations hold this fraction of its variance. */
const MIN_FRACTION = 0.05;

/** The standard deviation of either part of a reflection's trace noise. */
export function traceNoiseOf({
  frequencies,
  reflection,
  delay,
}: Pick<Trace, "frequencies" | "reflection" | "delay">): number {
  const { re, im } = delay > 0 ? delayed(frequencies, reflection, -delay) : reflection;
  const sizes = [re, im].map((part) => median(magnitudes(roughness(roughness(part)))));
  // Twice the second difference has 70/36 of white noise's variance.
  return mean(sizes) / NORMAL_MEDIAN / Math.sqrt(70 / 36) || 0;
}

const reflectionNoises = new WeakMap<Trace, number>();

function minIndependentPart({ problem }: Fit): number {
  const noise = Math.max(
    ...problem.readings.traces.map((trace) => {
      const own = reflectionNoises.get(trace) ?? traceNoiseOf(trace);
      reflectionNoises.set(trace, own);
      return own;
    }),
  );
  return ABOVE_NOISE * REFLECTION_SENSITIVITY * Math.max(noise, MIN_REFLECTION_ERROR);
}

/** The normal equations of some inputs alone. */
export interface Reduced {
  readonly information: Matrix;
  readonly gradient: Matrix;
}

/** The information on the coefficients from `count` on, with those before them free. */
export function eliminate(
  { information, penalty, gradient }: JointSystem,
  count: number,
  wanted: readonly number[],
): Reduced | undefined {
  if (wanted.length === 0) return undefined;
  const corner = (matrix: Skyline): Skyline => ({
    first: matrix.first.subarray(0, count),
    offsets: matrix.offsets.subarray(0, count),
    values: matrix.values.subarray(0, entryIndex(matrix, count - 1, count - 1) + 1),
  });
  const factor = factorise(corner(information), corner(penalty));
  if (!factor) return undefined;
  const rows = wanted.map((row) =>
    information.values.slice(information.offsets[row], information.offsets[row] + count),
  );
  const solved = rows.map((row) => solveFactored(factor, row));
  const entry = (j: number, k: number): number =>
    information.values[entryIndex(information, wanted[j], wanted[k])] -
    dot(rows[Math.min(j, k)], solved[Math.max(j, k)]);
  return {
    information: new Matrix(wanted.map((_, j) => wanted.map((_, k) => entry(j, k)))),
    gradient: Matrix.columnVector(wanted.map((row, j) => gradient[row] - dot(solved[j], gradient))),
  };
}

/** The orthonormal combinations of some inputs, by whether the curves can mimic them. */
export function combinations(
  fit: Fit,
  system: JointSystem,
  wanted: readonly number[],
): { revealed: number[][]; hidden: number[][] } {
  const { layout, information } = system;
  const left = eliminate(system, layout.curveSize, wanted);
  if (!left) return { revealed: [], hidden: [] };
  const { realEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(left.information);
  const least = minIndependentPart(fit) ** 2;
  const whole = wanted.map((row) => information.values[entryIndex(information, row, row)]);
  // A combination spread over n inputs gives each 1/n of its variance: hence the fourth power.
  const vectors = realEigenvalues.map((_, at) => eigenvectorMatrix.getColumn(at));
  const isRevealed = (vector: number[], at: number): boolean =>
    realEigenvalues[at] > least * vector.reduce((sum, value, j) => sum + value ** 4 * whole[j], 0);
  return {
    revealed: vectors.filter(isRevealed),
    hidden: vectors.filter((vector, at) => !isRevealed(vector, at)),
  };
}

export const indicesOf = (
  { layout }: JointSystem,
  all: readonly Input[],
  some: readonly Input[],
): number[] =>
  some.map((input) => layout.indices[layout.indices.length - all.length + all.indexOf(input)][0]);

/** Whether the revealed combinations hold much of the variance of the input at this place in them. */
export const isInvolved = (revealed: readonly number[][], place: number): boolean =>
  revealed.reduce((sum, vector) => sum + vector[place] ** 2, 0) > MIN_FRACTION;

/**
 * The gains and delays to fit, with their prior precision. Three lines reveal how their gains differ
 * but not what they share, so a combination that is not revealed is held at 0 and only propagated.
 */
export function fittedInputs(
  fit: Fit,
  candidates: readonly Input[],
): { fitted: Input[]; priors: number[][] } {
  if (candidates.length === 0) return { fitted: [], priors: [] };
  const all = [...new Set([...fit.problem.fitted, ...candidates])];
  // What the sources reveal depends on the set-up, and not on the errors that fitting would remove.
  const weights = weightsFor(
    fit.problem,
    fit.noise,
    fit.misfits.map(() => 0),
  );
  const system = jointSystem({ ...fit, weights }, all);
  const ofKind = (kind: string): Input[] =>
    candidates.filter(({ parameter }) => parameter?.kind === kind);
  const sets = ["gain-drift", "delay", "offset"].map(ofKind).map((set) => {
    const { revealed } = combinations(fit, system, indicesOf(system, all, set));
    const kept = set.filter((_, place) => isInvolved(revealed, place));
    return { kept, hidden: combinations(fit, system, indicesOf(system, all, kept)).hidden };
  });
  const fitted = sets.flatMap(({ kept }) => kept);
  const priors = sets.flatMap(({ kept, hidden }) => {
    const { information } = system;
    const own = indicesOf(system, all, kept).map(
      (row) => information.values[entryIndex(information, row, row)],
    );
    const pin = PINNED * Math.max(1, ...own);
    return kept.map((input, j) =>
      fitted.slice(0, fitted.indexOf(input) + 1).map((other) => {
        const k = kept.indexOf(other);
        return k < 0 ? 0 : hidden.reduce((sum, v) => sum + pin * v[j] * v[k], Number(j === k));
      }),
    );
  });
  return { fitted, priors };
}
