/** Which inputs the readings reveal: those to fit, and errors that the measurement does not state. */

import { EigenvalueDecomposition, Matrix, solve as solveDense } from "ml-matrix";
import { median, NORMAL_MEDIAN } from "../../numeric/median.js";
import { informationOf } from "../../numeric/normal-equations.js";
import { entryIndex, type Skyline, solveFactored } from "../../numeric/skyline.js";
import { dot, magnitudes, mean, roughness } from "../../numeric/sums.js";
import { delayed } from "../../rf/delay.js";
import { delayInputs, gainInputs, type Input, offsetInputs } from "./inputs.js";
import { layoutWith } from "./problem.js";
import type { Trace } from "./readings.js";
import {
  chiSquareQuantile,
  type Fit,
  groupsOf,
  inputsOf,
  type JointSystem,
  jointSystem,
  SIGNIFICANCE,
  weighted,
  weightsFor,
} from "./refine.js";
import { factorise, MIN_SMOOTHING, penaltyOf } from "./solve.js";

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
/** No bench follows the model better than to this fraction, in each of so many parts of the band. */
const MODEL_ERROR = { size: 1e-3, spans: 8 };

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

/** The information on the coefficients from `count` on, with those before them free. */
function eliminate(
  { information, gradient }: JointSystem,
  penalty: Skyline,
  count: number,
  wanted: readonly number[],
): { information: Matrix; gradient: Matrix } | undefined {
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
function combinations(
  fit: Fit,
  system: JointSystem,
  wanted: readonly number[],
): { revealed: number[][]; hidden: number[][] } {
  const { layout, information } = system;
  const groups = groupsOf(fit.problem);
  const free = penaltyOf(
    layout,
    information,
    weighted(
      groups,
      groups.map(() => MIN_SMOOTHING),
    ),
  );
  const left = wanted.length > 0 && eliminate(system, free, layout.curveSize, wanted);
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

const indicesOf = (
  { layout }: JointSystem,
  all: readonly Input[],
  some: readonly Input[],
): number[] =>
  some.map((input) => layout.indices[layout.indices.length - all.length + all.indexOf(input)][0]);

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
  const system = jointSystem(fit, all);
  const ofKind = (kind: string): Input[] =>
    candidates.filter(({ parameter }) => parameter?.kind === kind);
  const sets = [ofKind("gain-drift"), ofKind("delay")].map((set) => {
    const { revealed } = combinations(fit, system, indicesOf(system, all, set));
    const kept = set.filter(
      (_, j) => revealed.reduce((sum, v) => sum + v[j] ** 2, 0) > MIN_FRACTION,
    );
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

/** An error of each cooldown or source that the residuals show, beyond all that is stated. */
export interface UnstatedError {
  readonly kind: "gain-drift" | "delay" | "offset";
  /** Its standard deviation: in nepers, seconds or kelvin. */
  readonly size: number;
  /** Whether it stands out enough to be named. */
  readonly isClear: boolean;
  /** One for each cooldown or source, of that size. */
  readonly inputs: readonly Input[];
  /** The value of each that explains the residuals best. */
  readonly values: readonly number[];
}

/** Trusted to their noise alone, the readings would tell apart inputs that differ by parts in 10⁴. */
function withModelError(fit: Fit): Fit {
  const { problem, noise, equations } = fit;
  const misfits = fit.misfits.map(
    (misfit, at) => misfit + (MODEL_ERROR.size ** 2 * noise[at].level.length) / MODEL_ERROR.spans,
  );
  const weights = weightsFor(problem, noise, misfits);
  const smoothing = weighted(groupsOf(problem), fit.smoothing);
  const penalty = penaltyOf(
    problem.layout,
    informationOf(problem.layout, equations, weights),
    smoothing,
  );
  return { ...fit, weights, penalty };
}

/**
 * Tests each kind by Cochran's Q, and sizes it as a random effect (DerSimonian and Laird 1986). What
 * the residuals show of it is a sample of what they cannot show, which must widen the uncertainty.
 */
export function unstatedErrors(given: Fit): UnstatedError[] {
  const fit = withModelError(given);
  const { readings } = fit.problem;
  const second = 1 / (2 * Math.PI * readings.band.stop);
  const kinds = [
    {
      kind: "delay",
      unit: second,
      inputsOf: (size: number) =>
        delayInputs(
          { ...readings, traces: readings.traces.filter(({ reflective }) => reflective) },
          size,
        ),
    },
    { kind: "offset", unit: 1, inputsOf: (size: number) => offsetInputs(readings, size) },
    { kind: "gain-drift", unit: 1, inputsOf: (size: number) => gainInputs(readings, size) },
  ] as const;
  // Switched readings are ratios, which no gain's drift reaches.
  const tested = kinds.slice(0, readings.unknowns === "gain-and-offset" ? 2 : 3);
  const probes = tested.map(({ unit, inputsOf: make }) => make(unit));
  const stated = inputsOf(fit);
  const all = [...stated, ...probes.flat()];
  const system = jointSystem(fit, all);
  const count = layoutWith(readings, fit.problem.spans, stated).first.length;
  const wanted = indicesOf(system, all, probes.flat());
  const left = wanted.length > 0 && eliminate(system, system.penalty, count, wanted);
  if (!left) return [];

  const bases = probes.map((own) => {
    const rows = indicesOf(system, all, own);
    const { revealed } = combinations(fit, system, rows);
    return revealed.map((vector) => wanted.map((row) => vector[rows.indexOf(row)] ?? 0));
  });
  return tested.flatMap(({ kind, unit, inputsOf: make }, at): UnstatedError[] => {
    // A gain and an offset look alike, so neither is tested with the other free.
    const isSwitched = kind === "offset" && readings.unknowns === "gain-and-offset";
    const test = cochran(
      left,
      bases[at],
      at === 0 ? bases[1] : bases[0],
      isSwitched ? 0 : SIGNIFICANCE,
    );
    if (!test) return [];
    const rows = indicesOf(system, all, probes[at]);
    // Weak reflections magnify an offset, and a few spare sources give its size poorly: Student's t.
    const widening = isSwitched ? 1 + 2 / bases[at].length : 1;
    const inputs = make(widening * test.size * unit).map(
      (input): Input => ({ ...input, component: "misfit" }),
    );
    const values = rows.map((row) => unit * test.values[wanted.indexOf(row)]);
    return [{ kind, size: test.size * unit, isClear: test.isClear, inputs, values }];
  });
}

/** The standard deviation and the values of the `tested` combinations, with the `free` ones fitted. */
function cochran(
  left: { information: Matrix; gradient: Matrix },
  tested: number[][],
  free: number[][],
  deviations: number,
): { size: number; isClear: boolean; values: number[] } | undefined {
  const count = tested.length;
  if (count === 0) return undefined;
  const basis = new Matrix(tested);
  let { information, gradient } = left;
  if (free.length > 0) {
    const across = new Matrix(free).mmul(information);
    const through = solveDense(across.mmul(new Matrix(free).transpose()), across, true).transpose();
    gradient = Matrix.sub(gradient, through.mmul(new Matrix(free).mmul(gradient)));
    information = Matrix.sub(information, through.mmul(across));
  }
  const [own, score] = [basis.mmul(information).mmul(basis.transpose()), basis.mmul(gradient)];
  const values = solveDense(own, score, true);
  const q = score.dot(values);
  if (!(q > chiSquareQuantile(count, deviations))) return undefined;
  const size = Math.sqrt((q - count) / own.trace());
  return size > 0
    ? {
        size,
        isClear: q > chiSquareQuantile(count, SIGNIFICANCE),
        values: basis.transpose().mmul(values).to1DArray(),
      }
    : undefined;
}
