import { cellDistribution, interval95 } from "./cell-quantiles.js";
import { powerSum } from "./cell-sums.js";
import type { BandScatter, CellLayout, CellSums, ErrorCurves } from "./types.js";

interface CellMoments {
  readonly bias: number;
  readonly spread: number;
  readonly rms: number;
  readonly biasError: number;
  readonly spreadError: number;
  readonly rmsError: number;
}

export interface QuantityDetail {
  readonly curves: ErrorCurves;
  readonly scatter: BandScatter;
  readonly counts: Float64Array;
}

/** `freedom` is what the variance is divided by. Standard errors are to first order. */
function momentsOf(
  [z1, z2, z3, z4]: readonly number[],
  centre: number,
  width: number,
  { count, freedom }: { count: number; freedom: number },
): CellMoments {
  const bias = centre + width * z1;
  const second = width ** 2 * Math.max(0, z2 - z1 ** 2);
  const third = width ** 3 * (z3 - 3 * z1 * z2 + 2 * z1 ** 3);
  const fourth = width ** 4 * (z4 - 4 * z1 * z3 + 6 * z1 ** 2 * z2 - 3 * z1 ** 4);
  const spread = Math.sqrt((second * count) / freedom);
  const rms = Math.sqrt(bias ** 2 + second);
  const errorOfRoot = (root: number, varianceOfSquare: number): number =>
    root === 0 ? 0 : Math.sqrt(Math.max(0, varianceOfSquare) / freedom) / (2 * root);
  return {
    bias,
    spread,
    rms,
    biasError: spread / Math.sqrt(count),
    spreadError: errorOfRoot(spread, fourth - second ** 2),
    rmsError: errorOfRoot(rms, fourth - second ** 2 + 4 * bias * (third + bias * second)),
  };
}

/** The errors at each frequency of the quantity at this place in `BUDGET_QUANTITIES`. */
export function quantityDetail(
  sums: CellSums,
  layout: CellLayout,
  place: number,
  random: boolean,
): QuantityDetail {
  const rows = layout.frequencies.length;
  const first = place * rows;
  const cells = Array.from({ length: rows }, (_, row) =>
    cellDistribution(sums, layout, first + row),
  );
  const moments = cells.map(({ count }, row) => {
    const cell = first + row;
    const means = [1, 2, 3, 4].map((power) => powerSum(sums, cell, power) / count);
    // One trial says nothing of the spread, unless there can be none.
    const freedom = random ? count - 1 || Number.NaN : Infinity;
    return momentsOf(means, layout.centres[cell], layout.widths[cell], { count, freedom });
  });
  const intervals = cells.map((cell) => interval95([cell]));
  const column = (key: keyof CellMoments): Float64Array =>
    Float64Array.from(moments, (cell) => cell[key]);
  const curves: ErrorCurves = {
    truth: layout.truth.slice(first, first + rows),
    bias: column("bias"),
    spread: column("spread"),
    rms: column("rms"),
    low: Float64Array.from(intervals, ({ low }) => low),
    high: Float64Array.from(intervals, ({ high }) => high),
    standardErrors: {
      bias: column("biasError"),
      spread: column("spreadError"),
      rms: column("rmsError"),
    },
  };
  const counts = Float64Array.from(cells, ({ count }) => count);
  const scatter = {
    biasRms: weightedRms(curves.bias, counts),
    spread: weightedRms(curves.spread, counts),
    ...interval95(cells),
  };
  return { curves, scatter, counts };
}

function weightedRms(values: Float64Array, weights: Float64Array): number {
  let [squares, total] = [0, 0];
  values.forEach((value, index) => {
    if (Number.isNaN(value)) return;
    squares += weights[index] * value ** 2;
    total += weights[index];
  });
  return Math.sqrt(squares / total);
}
