import { binOf, binStart } from "./cell-sums.js";
import { type CellLayout, type CellSums, HISTOGRAM_BINS } from "./types.js";

/** The errors of one cell, as far as its histogram knows them. */
export interface CellDistribution {
  readonly count: number;
  readonly least: number;
  readonly most: number;
  /** How many are below this error. */
  readonly countBelow: (error: number) => number;
}

/** Errors are taken to lie evenly in a bin, but never beyond the least and the greatest seen. */
export function cellDistribution(
  sums: CellSums,
  layout: CellLayout,
  cell: number,
): CellDistribution {
  const before = new Uint32Array(HISTOGRAM_BINS + 1);
  for (let bin = 0; bin < HISTOGRAM_BINS; bin++) {
    before[bin + 1] = before[bin] + sums.histograms[cell * HISTOGRAM_BINS + bin];
  }
  const count = before[HISTOGRAM_BINS];
  const [centre, width] = [layout.centres[cell], layout.widths[cell]];
  const [least, most] = [sums.least[cell], sums.most[cell]];
  const countBelow = (error: number): number => {
    const z = (error - centre) / width;
    if (z <= least) return 0;
    if (z >= most) return count;
    const bin = binOf(z);
    const start = Math.max(binStart(bin), least);
    const share = (z - start) / (Math.min(binStart(bin + 1), most) - start);
    return before[bin] + share * (before[bin + 1] - before[bin]);
  };
  return { count, least: centre + width * least, most: centre + width * most, countBelow };
}

const TAIL = 0.025;
const BISECTIONS = 40;

/** The 2.5 % and 97.5 % points of these cells' errors taken together. */
export function interval95(cells: readonly CellDistribution[]): { low: number; high: number } {
  let [count, least, most] = [0, Infinity, -Infinity];
  for (const cell of cells) {
    count += cell.count;
    least = Math.min(least, cell.least);
    most = Math.max(most, cell.most);
  }
  if (count === 0) return { low: Number.NaN, high: Number.NaN };
  const quantile = (share: number): number => {
    let low = least;
    let high = most;
    for (let step = 0; step < BISECTIONS; step++) {
      const middle = (low + high) / 2;
      let below = 0;
      for (const cell of cells) below += cell.countBelow(middle);
      if (below < share * count) low = middle;
      else high = middle;
    }
    return (low + high) / 2;
  };
  return { low: quantile(TAIL), high: quantile(1 - TAIL) };
}
