import { abs } from "../../numeric/complex.js";
import { complexArray, complexAt } from "../../numeric/complex-array.js";
import { formatSi } from "../../numeric/format-si.js";
import { median } from "../../numeric/median.js";
import { fillLineEquations, lineEquations } from "../paper/line-equations.js";
import { notableLoss } from "../paper/line-loss.js";
import { sourceView } from "../paper/paper-method.js";
import type { Flag, SourceView, TrialEstimate } from "../types.js";
import type { ChosenLine } from "./choose-line.js";
import type { EnvelopeCurves } from "./envelope-curves.js";
import { averageCells, type RippleCells } from "./ripple-cells.js";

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
    `The loss of ${line.name}, which the paper's equations leave out, makes Tb about ${Math.abs(bias)} K too ${bias > 0 ? "high" : "low"}; use --correct-loss, or the fit.`,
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
    `The readings of ${line.name} stray too far from one ripple at ${misfits} rows, most of all near ${place}; average more, sweep more points, or use the fit.`,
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
  curves.evaluate(curves.basisAt(line.frequencies), cells.turn, mean, amplitude);
  const envelope = (side: number): Float64Array =>
    mean.map((value, index) => value + 2 * side * abs(complexAt(amplitude, index)));
  const [upper, lower] = [envelope(1), envelope(-1)];
  for (const index of line.excluded) upper[index] = lower[index] = Number.NaN;
  return { ...view, envelopes: { upper, lower } };
}
