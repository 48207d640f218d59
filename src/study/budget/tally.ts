import { bandErrors, emptyBandSums, unflaggedRows } from "./band-sums.js";
import { emptyCellSums } from "./cell-sums.js";
import type { CellLayout, Outcome, Tally } from "./types.js";

export function emptyTally(layout?: CellLayout): Tally {
  return {
    trials: 0,
    refused: 0,
    oscillated: 0,
    flaggedRows: {},
    band: emptyBandSums(),
    cells: layout && emptyCellSums(layout.centres.length),
  };
}

function addInto<T extends Float64Array | Uint32Array>(sums: T, others: T): void {
  for (let index = 0; index < sums.length; index++) sums[index] += others[index];
}

/** Adds other trials of the same bench to `tally`. */
export function joinTally(tally: Tally, other: Tally): void {
  tally.trials += other.trials;
  tally.refused += other.refused;
  tally.oscillated += other.oscillated;
  if ((other.firstRefusal?.trial ?? Infinity) < (tally.firstRefusal?.trial ?? Infinity)) {
    tally.firstRefusal = other.firstRefusal;
  }
  for (const [flag, rows] of Object.entries(other.flaggedRows)) {
    tally.flaggedRows[flag] = (tally.flaggedRows[flag] ?? 0) + rows;
  }
  addInto(tally.band, other.band);
  if (!tally.cells || !other.cells) return;
  const { powers, histograms, least, most } = tally.cells;
  addInto(powers, other.cells.powers);
  addInto(histograms, other.cells.histograms);
  for (let cell = 0; cell < least.length; cell++) {
    least[cell] = Math.min(least[cell], other.cells.least[cell]);
    most[cell] = Math.max(most[cell], other.cells.most[cell]);
  }
}

export function outcomeOf(tally: Tally, random: boolean): Outcome {
  const rows = unflaggedRows(tally.band);
  return {
    trials: tally.trials,
    refused: tally.refused,
    refusal: tally.firstRefusal?.reason,
    oscillated: tally.oscillated,
    unflaggedRows: rows,
    flaggedRows: Object.fromEntries(Object.entries(tally.flaggedRows).sort()),
    errors: rows > 0 ? bandErrors(tally.band, random) : undefined,
  };
}
