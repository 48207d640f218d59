import { MethodRefusal } from "../../errors.js";
import type { Measurement } from "../../rf/measurement.js";
import { alignSource } from "../align-source.js";
import { flagRow, resultRows } from "../paper/result-rows.js";
import type { ExtractOptions, TrialExtractor } from "../types.js";
import { doubtsOf, flagAt } from "./doubts.js";
import { extractFit } from "./extract-fit.js";
import { fitMeasurement } from "./fit-measurement.js";
import { normalEquations } from "./normal-equations.js";
import { solvePenalised } from "./solve-penalised.js";
import { emptyEquations, matchedEquations, turnsOf } from "./source-equations.js";
import { withSteadyLoss } from "./steady-loss.js";
import type { Equations, Fit, Solution } from "./types.js";
import { uncertaintiesOf } from "./uncertainties.js";
import { fillWaves } from "./wave-rows.js";

/**
 * The fit for Monte Carlo trials. The knots, the smoothing, the weights, the correlation's delay
 * and the doubts are those of the first measurement, which leaves one linear solve for each trial.
 */
export function prepareFit(first: Measurement, options: ExtractOptions = {}): TrialExtractor {
  const fit = fitMeasurement(first, options);
  const { ta } = fit;
  if (!ta) return (measurement) => wholeFit(measurement, options);

  const rows = resultRows(first, options);
  const doubts = doubtsOf(fit, uncertaintiesOf(fit));
  const doubted = rows.fixedFlags.map((_, row) => flagAt(doubts, row));
  const { traces, delay } = fit.sources.problem;
  const turns = turnsOf(traces, delay);
  const equations = traces.map(({ frequencies }) => emptyEquations(frequencies.length, 3));
  const [ofTa] = ta.problem.equations;

  return (measurement) => {
    const sources = measurement.sources.map((source, trace) => {
      const aligned = alignSource(measurement, source);
      if (!aligned.matched) throw new MethodRefusal("a trial lacks the first's matched result");
      const { steadied, delay: own } = fit.readings.sources[trace];
      const reflection = steadied ? withSteadyLoss(aligned, own) : aligned.reflection;
      matchedEquations({ ...aligned, reflection }, aligned.matched, turns[trace], equations[trace]);
      return aligned.matched;
    });
    const taSolution = solveAgain(ta, [{ ...ofTa, target: sources[0].ta }]);
    fillWaves(rows.waves, solveAgain(fit.sources, equations), taSolution, turns[0]);
    for (let row = 0; row < doubted.length; row++) flagRow(rows, row, doubted[row]);
    return rows.result;
  };
}

function solveAgain({ solution, weights }: Fit, equations: readonly Equations[]): Solution {
  const { space, smoothing } = solution;
  return solvePenalised(space, normalEquations(space, equations, weights), smoothing);
}

/** An unknown gain makes the fit nonlinear, so nothing can be kept from the first measurement. */
function wholeFit(measurement: Measurement, options: ExtractOptions): ReturnType<TrialExtractor> {
  const { waves, flags } = extractFit(measurement, options);
  if (waves) return { waves, flags };
  throw new MethodRefusal(
    "readings with an unknown offset give no Ta, Tb or Tc to study; leave out power-offset",
  );
}
