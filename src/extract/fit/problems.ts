import { evaluateSpline } from "../../numeric/b-spline.js";
import { linspace } from "../../numeric/linspace.js";
import { median } from "../../numeric/median.js";
import { masked, mean, rms } from "../../numeric/sums.js";
import { meanDelay } from "../../rf/delay.js";
import type { Band } from "../types.js";
import type { Readings } from "./readings.js";
import { type GainGuess, gainEquations, matchedEquations, turnsOf } from "./source-equations.js";
import { addCurves, curvesOn } from "./spline-space.js";
import type { Equations, Group, Problem, Solution, Trace } from "./types.js";
import { thinned } from "./white-noise.js";

const WAVES: readonly Group[] = ["waves", "waves", "waves"];
const GAIN_CURVE = 4;
const DELAY_POINTS_PER_SPAN = 8;
/** The gain has settled when its rms change is below this share. What is left is of second order. */
export const SETTLED = 0.01;
/** One pass may shrink 1/G to no less than this share. */
const LEAST_STEP = 0.1;

/** The mean delay of the correlation, which a causal input network keeps from being negative. */
function nextDelay(delay: number, solution: Solution): number {
  const { band, spans } = solution.space;
  const grid = linspace(band.start, band.stop, DELAY_POINTS_PER_SPAN * spans.waves + 1);
  const [, re, im] = curvesOn(solution, grid);
  return Math.max(0, delay + meanDelay(grid, { re, im }));
}

/** The sources' readings as equations in the waves, and in Ta and the gain where those are unknown. */
export function sourceProblem(readings: Readings, delay: number): Problem {
  const { unknowns, band, sources } = readings;
  if (unknowns !== "waves") return gainProblem(readings, delay, firstGuesses(readings), Infinity);
  const turns = turnsOf(sources, delay);
  return {
    band,
    groups: WAVES,
    traces: sources,
    equations: sources.flatMap((source, trace) =>
      source.matched ? matchedEquations(source, source.matched, turns[trace]) : [],
    ),
    delay,
    gainChange: 0,
    relinearise: (solution) => sourceProblem(readings, nextDelay(delay, solution)),
  };
}

function firstGuesses({ sources }: Readings): GainGuess[] {
  const sizes = sources.map(({ power, usable }) =>
    median(thinned(masked(power, usable)).map(Math.abs)),
  );
  const scale = mean(sources.map(({ temperature }) => temperature)) / mean(sizes);
  return sources.map(({ power }) => ({ scale, logInverse: new Float64Array(power.length) }));
}

function gainProblem(
  readings: Readings,
  delay: number,
  guesses: readonly GainGuess[],
  gainChange: number,
): Problem {
  const { unknowns, band, sources } = readings;
  const hasOffset = unknowns === "gain-and-offset";
  const turns = turnsOf(sources, delay);
  const equations = sources.map((source, trace) =>
    gainEquations(source, guesses[trace], turns[trace], hasOffset),
  );
  const relinearise = (solution: Solution): Problem => {
    const steps = guesses.map((guess, trace) => gainStep(guess, equations[trace], solution, trace));
    const moved = mean(
      steps.map(({ change }, trace) => rms(masked(change, sources[trace].usable))),
    );
    // Far from the solution the readings make the better regressor: the step is then exact.
    const isNear = moved < SETTLED || guesses[0].fitted !== undefined;
    const next = steps.map(({ guess }) => (isNear ? guess : { ...guess, fitted: undefined }));
    return gainProblem(readings, isNear ? nextDelay(delay, solution) : delay, next, moved);
  };
  const groups = [...WAVES, "ta", "gain"] as const;
  return { band, groups, traces: sources, equations, delay, gainChange, relinearise };
}

function gainStep(
  guess: GainGuess,
  { target, level, columns }: Equations,
  solution: Solution,
  trace: number,
): { guess: GainGuess; change: Float64Array } {
  const logInverse = guess.logInverse.slice();
  const ofGain = columns[GAIN_CURVE];
  // What the target leaves of the level is the source's own noise.
  const fitted = new Float64Array(target.length);
  for (let index = 0; index < fitted.length; index++) {
    fitted[index] = level[index] - target[index] + ofGain[index] * logInverse[index];
  }
  addCurves(fitted, 1, columns.slice(0, GAIN_CURVE), solution, trace);
  const change = evaluateSpline(
    solution.space.bases[trace][GAIN_CURVE],
    solution.coefficients[GAIN_CURVE],
  );
  for (let index = 0; index < change.length; index++) {
    change[index] -= logInverse[index];
    logInverse[index] += Math.log(Math.max(1 + change[index], LEAST_STEP));
  }
  return { guess: { scale: guess.scale, logInverse, fitted }, change };
}

/** The matched load's Ta as readings of one curve. */
export function taProblem(band: Band, trace: Trace, ta: Float64Array): Problem {
  const problem: Problem = {
    band,
    groups: ["ta"],
    traces: [{ ...trace, telling: true }],
    equations: [{ target: ta, level: ta, columns: [new Float64Array(ta.length).fill(1)] }],
    delay: 0,
    gainChange: 0,
    relinearise: () => problem,
  };
  return problem;
}
