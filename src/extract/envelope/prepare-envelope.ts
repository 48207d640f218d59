import type { Measurement } from "../../rf/measurement.js";
import { fillLineEquations, lineEquations } from "../paper/line-equations.js";
import { flagLossy } from "../paper/line-loss.js";
import { matchedSource } from "../paper/matched-source.js";
import type { PaperMethod } from "../paper/paper-method.js";
import { fillTa, resultRows } from "../paper/result-rows.js";
import type { ExtractOptions, TrialEstimate } from "../types.js";
import { chooseCurves } from "./choose-curves.js";
import { chooseLine } from "./choose-line.js";
import { coarseMatchedWarnings } from "./coarse-matched-warnings.js";
import {
  envelopeView,
  lossWarnings,
  misfitWarnings,
  rippleNote,
  spikeWarnings,
} from "./describe-envelope.js";
import { flagEdges, prepareFlags } from "./envelope-flags.js";
import { fewCyclesWarnings } from "./find-ripple.js";
import { averageCells, phaseStep, rippleCells, steadyTurn } from "./ripple-cells.js";

/** A trial whose ripple is this much faster or slower than the first's gets knots of its own. */
const MAX_RATE_CHANGE = 0.05;

/**
 * The paper's equations (3) and (4) on one line. The envelopes come from least squares on every
 * reading, since the peaks alone would be raised by the noise.
 */
export function prepareEnvelope(first: Measurement, options: ExtractOptions): PaperMethod {
  const { correctLoss = false } = options;
  const chosen = chooseLine(first, options);
  const { line, ripple } = chosen;
  const equations = lineEquations(line.frequencies.length);
  const cells = rippleCells(line, ripple);
  const read = (measurement: Measurement): void => {
    fillLineEquations(
      equations,
      matchedSource(measurement, measurement.sources[chosen.index]),
      correctLoss,
    );
    averageCells(cells, equations);
  };
  read(first);
  const firstStep = phaseStep(cells);
  const curves = chooseCurves(chosen, cells);

  const rows = resultRows(first, options);
  const basis = curves.basisAt(rows.frequencies);
  const turn = steadyTurn(rows.frequencies, ripple);
  flagEdges(rows, chosen);
  if (!correctLoss) flagLossy(rows, line);
  const flagRows = prepareFlags(rows, curves, basis);

  const run = (measurement: Measurement): TrialEstimate => {
    read(measurement);
    if (Math.abs(phaseStep(cells) / firstStep - 1) > MAX_RATE_CHANGE) {
      return prepareEnvelope(measurement, options).run(measurement);
    }
    curves.solve();
    curves.evaluate(basis, turn, rows.waves.tb, rows.waves.correlation);
    fillTa(rows, measurement);
    flagRows();
    return rows.result;
  };
  const describe: PaperMethod["describe"] = () => {
    const warnings = [
      ...fewCyclesWarnings(line, ripple),
      ...spikeWarnings(chosen, equations.excess),
      ...misfitWarnings(chosen, cells, curves, rows.result.flags),
      ...(correctLoss ? [] : lossWarnings(chosen, rows.result)),
      ...(first.matched ? coarseMatchedWarnings(chosen, first.matched, rows.result) : []),
    ];
    const sources = [envelopeView(chosen, cells, curves)];
    return { sources, notes: [rippleNote(chosen, correctLoss)], warnings };
  };
  return { rows, run, describe };
}
