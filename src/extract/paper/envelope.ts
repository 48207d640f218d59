import { indexRange } from "../../numeric/index-range.js";
import { median } from "../../numeric/median.js";
import type { Measurement } from "../../rf/measurement.js";
import type { ExtractOptions, TrialEstimate } from "../types.js";
import {
  averageCells,
  chooseCurves,
  delayPhasor,
  type EnvelopeCurves,
  phaseStep,
  rippleCells,
} from "./envelope-curves.js";
import {
  coarseMatchedWarnings,
  envelopeView,
  lossWarnings,
  misfitWarnings,
  rippleNote,
  spikeWarnings,
} from "./envelope-diagnostics.js";
import { type ChosenLine, chooseLine, fewCyclesWarnings } from "./envelope-line.js";
import { fillLineEquations, flagLossy, lineEquations, matchedSource } from "./line-equations.js";
import type { PaperMethod } from "./paper-method.js";
import { fillTa, flagRow, type ResultRows, resultRows } from "./result-rows.js";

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
  const phasor = delayPhasor(rows.frequencies, ripple);
  flagEdges(rows, chosen);
  if (!correctLoss) flagLossy(rows, line);
  const flagRows = prepareFlags(rows, curves);

  const run = (measurement: Measurement): TrialEstimate => {
    read(measurement);
    if (Math.abs(phaseStep(cells) / firstStep - 1) > MAX_RATE_CHANGE) {
      return prepareEnvelope(measurement, options).run(measurement);
    }
    curves.solve();
    curves.evaluate(rows.frequencies, phasor, rows.waves.tb, rows.waves.correlation);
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

/** A gap in the readings of over this fraction of a period is an edge, like the band's own. */
const WIDEST_GAP = 0.5;
/** A frequency whose variance is over this many times the usual one is ill-conditioned. */
const MAX_RELATIVE_VARIANCE = 10;
/** The residuals may imply this much scatter in the result, as a fraction of Ta + Tb. */
const MAX_SCATTER = 0.025;
/** Below this many times that scatter, Tc is mostly noise and φc means nothing. */
const MIN_TC_TO_NOISE = 2;

/** An envelope needs a whole cycle on each side of a frequency. */
function flagEdges({ frequencies, fixedFlags }: ResultRows, chosen: ChosenLine): void {
  const period = 1 / chosen.ripple.delay;
  const excluded = new Set(chosen.line.excluded);
  const kept = chosen.line.frequencies.filter((_, index) => !excluded.has(index));
  for (let index = 0; index <= kept.length; index++) {
    const [below, above] = [kept[index - 1] ?? -Infinity, kept[index] ?? Infinity];
    if (above - below <= WIDEST_GAP * period) continue;
    const { from, to } = indexRange(frequencies, below - period, above + period);
    for (let row = from; row < to; row++) fixedFlags[row] ||= "edge";
  }
}

/**
 * Flags the frequencies that the readings' places do not fix, and returns the function that flags
 * the others in each trial, by the scatter that its residuals imply.
 */
function prepareFlags(rows: ResultRows, curves: EnvelopeCurves): () => void {
  const factors = curves.varianceFactors(rows.frequencies);
  const usual = median(factors.filter((_, row) => rows.fixedFlags[row] === ""));
  for (const [row, factor] of factors.entries()) {
    if (factor > MAX_RELATIVE_VARIANCE * usual) rows.fixedFlags[row] ||= "ill-conditioned";
  }
  // A frequency that was unflagged in the last trial and is plainly sound again needs no work.
  const wasSound = new Uint8Array(factors.length);
  const flagSpan = (from: number, to: number, ofCell: number): void => {
    const { ta, tb } = rows.waves;
    const { re, im } = rows.waves.correlation;
    for (let row = from; row < to; row++) {
      const variance = factors[row] * ofCell;
      const mean = ta[row] + tb[row];
      const tcSquared = re[row] * re[row] + im[row] * im[row];
      const isMisfit = variance > MAX_SCATTER * MAX_SCATTER * mean * mean;
      const isFaint = tcSquared < MIN_TC_TO_NOISE * MIN_TC_TO_NOISE * variance;
      const isSound = !isMisfit && !isFaint && mean > 0 && tcSquared < ta[row] * tb[row];
      if (isSound && wasSound[row]) continue;
      flagRow(rows, row, isMisfit ? "misfit" : isFaint ? "ill-conditioned" : "");
      wasSound[row] = isSound && rows.fixedFlags[row] === "" ? 1 : 0;
    }
  };
  const starts = curves.startsAt(rows.frequencies);
  return () => {
    curves.cellVariances().forEach((ofCell, span) => {
      flagSpan(starts[span], starts[span + 1], ofCell);
    });
  };
}
