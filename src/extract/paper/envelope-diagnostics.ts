import { abs } from "../../numeric/complex.js";
import { complexArray, complexAt } from "../../numeric/complex-array.js";
import { formatSi } from "../../numeric/format-si.js";
import { fourthDifferences, STENCIL } from "../../numeric/fourth-differences.js";
import { indexRange } from "../../numeric/index-range.js";
import { median } from "../../numeric/median.js";
import { rms } from "../../numeric/sums.js";
import type { MatchedResult } from "../../rf/measurement.js";
import { DENSE_FRACTION } from "../align-source.js";
import type { Flag, SourceView, TrialEstimate } from "../types.js";
import { averageCells, type EnvelopeCurves, type RippleCells } from "./envelope-curves.js";
import type { ChosenLine } from "./envelope-line.js";
import { fillLineEquations, lineEquations, notableLoss } from "./line-equations.js";
import { sourceView } from "./paper-method.js";

/** A spike stands out this many times as far as the usual reading, and by as much as Tb. */
const SPIKE = 20;

export function rippleNote({ line, ripple }: ChosenLine, correctLoss: boolean): string {
  const { delay, cycles } = ripple;
  const points = Math.round(line.frequencies.length / cycles);
  return `The envelopes are those of ${line.name}, ${correctLoss ? "with its loss kept" : "with |Γ| taken as 1"}. Its ripple has a period of ${formatSi(1 / delay, "Hz", 3)}: ${cycles.toFixed(1)} cycles, of ${points} points each.`;
}

export function lossWarnings({ line }: ChosenLine, result: TrialEstimate): string[] {
  const bias = notableLoss(line, result);
  if (bias === undefined) return [];
  return [
    `The loss of ${line.name} makes Tb about ${Math.abs(bias)} K too ${bias > 0 ? "high" : "low"}. The paper's equations leave it out; use --correct-loss, or the fit.`,
  ];
}

/** Names the reading that stands out most from its two neighbours, if it is a spike. */
export function spikeWarnings({ line }: ChosenLine, excess: Float64Array): string[] {
  const jumps = excess.map((value, index) => {
    const between = (excess[index - 1] + excess[index + 1]) / 2;
    return Math.abs(value - between) || 0;
  });
  for (const index of line.excluded) jumps.fill(0, Math.max(index - 1, 0), index + 2);
  const worst = indexOfLargest(jumps);
  const least = Math.max(SPIKE * median(jumps), median(excess.map(Math.abs)));
  if (jumps[worst] <= least) return [];
  return [
    `The reading of ${line.name} at ${formatSi(line.frequencies[worst], "Hz", 6)} is a spike, which pulls the envelopes; leave it out with --exclude, or use the fit.`,
  ];
}

export function misfitWarnings(
  { line }: ChosenLine,
  cells: RippleCells,
  { residuals }: EnvelopeCurves,
  flags: readonly Flag[],
): string[] {
  const misfits = flags.filter((flag) => flag === "misfit").length;
  if (misfits === 0) return [];
  const place = formatSi(cells.frequencies[indexOfLargest(residuals.map(Math.abs))], "Hz");
  return [
    `The readings of ${line.name} stray too far from one ripple at ${misfits} frequencies, most of all near ${place}; average more, sweep more points, or use the fit.`,
  ];
}

function indexOfLargest(values: Float64Array): number {
  return values.reduce((best, value, index) => (value > values[best] ? index : best), 0);
}

/** Tns with its envelopes, as in the paper's Fig. 3. It overwrites the cells and the curves. */
export function envelopeView(
  { line }: ChosenLine,
  cells: RippleCells,
  curves: EnvelopeCurves,
): SourceView {
  const view = sourceView(line);
  const points = line.frequencies.length;
  const equations = lineEquations(points);
  fillLineEquations(equations, line, false);
  averageCells(cells, { ...equations, excess: view.tns });
  curves.solve();
  const [mean, amplitude] = [new Float64Array(points), complexArray(points)];
  curves.evaluate(line.frequencies, cells.phasor, mean, amplitude);
  const envelope = (side: number): Float64Array =>
    mean.map((value, index) => value + 2 * side * abs(complexAt(amplitude, index)));
  const [upper, lower] = [envelope(1), envelope(-1)];
  for (const index of line.excluded) upper[index] = lower[index] = Number.NaN;
  return { ...view, envelopes: { upper, lower } };
}

/** A matched result with more points than this in each cycle is not coarse. */
const DENSE_PER_CYCLE = 50;
/** The fraction of Tb from which the error is worth a warning. */
const NOTABLE = 0.02;

/** Interpolation makes the noise of a coarse matched result a smooth error, which passes as Tb. */
export function coarseMatchedWarnings(
  { line, ripple }: ChosenLine,
  matched: MatchedResult,
  { waves, flags }: TrialEstimate,
): string[] {
  const readings = line.frequencies;
  const { from, to } = indexRange(matched.frequencies, readings[0], readings[readings.length - 1]);
  const points = to - from;
  const perCycle = points / ripple.cycles;
  if (points < STENCIL || perCycle > DENSE_PER_CYCLE || points > DENSE_FRACTION * readings.length) {
    return [];
  }
  const [grid, gain, ta] = [matched.frequencies, matched.gain, matched.ta].map((values) =>
    values.subarray(from, to),
  );
  const tb = median(waves.tb.filter((_, row) => flags[row] === ""));
  // The mean of the envelopes is Tout/G = Ta + Tb, so δTb = −(Ta + Tb)·δG/G − δTa.
  const level = median(ta) + tb;
  const errors = fourthDifferences(
    grid,
    gain.map((value, at) => level * Math.log(value) + ta[at]),
  );
  const error = rms(errors) / Math.sqrt(Math.max(perCycle, 1));
  if (!(error > NOTABLE * tb)) return [];
  return [
    `The matched result has only ${points} points, so its scatter puts about ${error.toPrecision(2)} K rms on Tb; measure it on the line's grid, or use the fit, whose uncertainties cover this.`,
  ];
}
