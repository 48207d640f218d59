import type { SplineBasis } from "../../numeric/b-spline.js";
import { indexRange } from "../../numeric/index-range.js";
import { median } from "../../numeric/median.js";
import { flagRow, type ResultRows } from "../paper/result-rows.js";
import type { Flag } from "../types.js";
import type { ChosenLine } from "./choose-line.js";
import type { EnvelopeCurves } from "./envelope-curves.js";

/** A gap in the readings of over this share of a period is an edge, like the band's own. */
const WIDEST_GAP = 0.5;
/** A row whose variance gain is over this many times the usual one is ill-conditioned. */
const MAX_RELATIVE_GAIN = 10;
/** The residuals may put this much doubt on a row, as a share of Ta + Tb. */
const MAX_DOUBT = 0.025;
/** Below this many times the row's doubt, Tc is mostly noise and φc means nothing. */
const LEAST_TC = 2;

/** An envelope needs a whole cycle on each side of a row. */
export function flagEdges({ frequencies, fixedFlags }: ResultRows, chosen: ChosenLine): void {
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
 * Flags the rows that the readings' places do not fix, and returns the function that flags each
 * trial's rows by how far that trial's residuals put them in doubt.
 */
export function prepareFlags(
  rows: ResultRows,
  curves: EnvelopeCurves,
  basis: SplineBasis,
): () => void {
  const gains = curves.varianceGains(basis);
  const usual = median(gains.filter((_, row) => rows.fixedFlags[row] === ""));
  for (const [row, gain] of gains.entries()) {
    if (gain > MAX_RELATIVE_GAIN * usual) rows.fixedFlags[row] ||= "ill-conditioned";
  }
  const { starts } = basis;
  const { ta, tb } = rows.waves;
  const { re, im } = rows.waves.correlation;
  return () => {
    for (let span = 0; span < curves.spans; span++) {
      const ofCell = curves.varianceAround(span);
      for (let row = starts[span], end = starts[span + 1]; row < end; row++) {
        const tc2 = re[row] * re[row] + im[row] * im[row];
        flagRow(rows, row, doubtOf(gains[row] * ofCell, ta[row] + tb[row], tc2));
      }
    }
  };
}

function doubtOf(variance: number, mean: number, tcSquared: number): Flag {
  if (variance > (MAX_DOUBT * mean) ** 2) return "misfit";
  return tcSquared < LEAST_TC ** 2 * variance ? "ill-conditioned" : "";
}
