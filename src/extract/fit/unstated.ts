/** Errors of each cooldown or source that the residuals show, although the measurement does not state them. */

import { EigenvalueDecomposition, Matrix, solve as solveDense } from "ml-matrix";
import { chiSquareQuantile } from "../../numeric/chi-square.js";
import { delayInputs, gainInputs, type Input, inReadings, offsetInputs } from "./inputs.js";
import { jointSystem, SIGNIFICANCE } from "./joint-system.js";
import { leastMisfit, misfitsOf } from "./misfit.js";
import { inputsOf, layoutWith } from "./problem.js";
import { type Fit, weightsFor } from "./refine.js";
import { combinations, eliminate, indicesOf, isInvolved, type Reduced } from "./revealed.js";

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

/** Above this |Γ|, an offset comes sooner from an error of Γ than from one of the temperature. */
const LINE_REFLECTION = 0.5;

/**
 * Tests each kind by Cochran's Q, against the misfit that is left with all of them free. What the
 * residuals show of an error is a sample of what they cannot show, which must widen the uncertainty.
 */
export function unstatedErrors(fit: Fit): UnstatedError[] {
  const { problem, noise } = fit;
  const { readings } = problem;
  const isSwitched = readings.unknowns === "gain-and-offset";
  const lines = { ...readings, traces: readings.traces.filter(({ reflective }) => reflective) };
  const kinds = [
    {
      kind: "delay",
      unit: 1 / (2 * Math.PI * readings.band.stop),
      make: (size: number) => delayInputs(lines, size),
    },
    {
      kind: "offset",
      unit: noise[0].typical,
      make: (size: number) => offsetInputs(readings, size),
    },
    // Switched readings are ratios, which no gain's drift reaches.
    {
      kind: "gain-drift",
      unit: 1,
      make: (size: number) => (isSwitched ? [] : gainInputs(readings, size)),
    },
  ] as const;
  const probes = kinds.map(({ unit, make }) => make(unit));
  const all = [...inputsOf(problem), ...probes.flat()];
  // Trusted to their noise alone, the readings would tell apart inputs that differ by parts in 10⁴.
  const misfits = misfitsOf(fit, noise, all).map((misfit, at) => misfit + leastMisfit(noise[at]));
  const system = jointSystem({ ...fit, weights: weightsFor(problem, noise, misfits) }, all);
  const wanted = indicesOf(system, all, probes.flat());
  const left = eliminate(
    system,
    layoutWith(readings, problem.spans, inputsOf(problem)).first.length,
    wanted,
  );
  if (!left) return [];

  const rows = probes.map((own) => indicesOf(system, all, own));
  const bases = rows.map((own) =>
    combinations(fit, system, own).revealed.map((vector) =>
      wanted.map((row) => vector[own.indexOf(row)] ?? 0),
    ),
  );
  return kinds.flatMap(({ kind, unit, make }, at): UnstatedError[] => {
    const count = bases[at].length;
    if (count === 0) return [];
    // A gain and an offset look alike, so neither is tested with the other free.
    const { q, size, values } = randomEffect(
      withFree(left, bases[at === 0 ? 1 : 0]),
      new Matrix(bases[at]),
    );
    const isClear = q > chiSquareQuantile(count, SIGNIFICANCE);
    // Weak reflections magnify an offset, so it counts even where it is not clear.
    const isMagnified = kind === "offset" && isSwitched;
    if (!(size > 0 && (isClear || isMagnified))) return [];
    // A few spare sources give its size poorly (Student).
    const widening = isMagnified ? 1 + 2 / count : 1;
    const involved = rows[at].map((row) => isInvolved(bases[at], wanted.indexOf(row)));
    // Lines that disagree among themselves say nothing of the loads' temperatures.
    const isOfLines =
      kind === "offset" &&
      involved.every((is, place) => !is || readings.traces[place].magnitude > LINE_REFLECTION);
    const own = make(widening * size * unit).filter((_, place) => involved[place] || !isOfLines);
    const inputs = [...own, ...(kind === "offset" ? own.map(inReadings) : [])].map(
      (input): Input => ({ ...input, component: "misfit" }),
    );
    return [
      {
        kind,
        size: size * unit,
        isClear,
        inputs,
        values: rows[at].map((row) => unit * values[wanted.indexOf(row)]),
      },
    ];
  });
}

/** What is left of a system once these combinations are fitted. */
function withFree({ information, gradient }: Reduced, free: number[][]): Reduced {
  if (free.length === 0) return { information, gradient };
  const basis = new Matrix(free);
  const across = basis.mmul(information);
  const through = solveDense(across.mmul(basis.transpose()), across, true).transpose();
  return {
    information: Matrix.sub(information, through.mmul(across)),
    gradient: Matrix.sub(gradient, through.mmul(basis.mmul(gradient))),
  };
}

/**
 * Cochran's Q for the rows of `basis`, their best values, and the standard deviation that brings Q
 * down to its expectation (Paule and Mandel 1982).
 */
function randomEffect(
  { information, gradient }: Reduced,
  basis: Matrix,
): { q: number; size: number; values: number[] } {
  const { realEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(
    basis.mmul(information).mmul(basis.transpose()),
    { assumeSymmetric: true },
  );
  const axes = eigenvectorMatrix.transpose().mmul(basis);
  const precisions = realEigenvalues.map((value) => Math.max(value, 0));
  const values = axes
    .mmul(gradient)
    .to1DArray()
    .map((score, at) => (precisions[at] > 0 ? score / precisions[at] : 0));
  const qFor = (variance: number): number =>
    values.reduce((sum, value, at) => sum + value ** 2 / (variance + 1 / precisions[at]), 0);
  let [low, high] = [0, Math.max(...values.map(Math.abs))];
  for (let step = 0; step < 30; step++) {
    const middle = (low + high) / 2;
    if (qFor(middle ** 2) > values.length) low = middle;
    else high = middle;
  }
  return { q: qFor(0), size: low, values: Matrix.rowVector(values).mmul(axes).to1DArray() };
}
