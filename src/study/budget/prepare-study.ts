import { attempt, NoisewaveError } from "../../errors.js";
import type { Flag } from "../../extract/types.js";
import { addBandBlock, addBandTerms, BAND_TERMS } from "./band-sums.js";
import { sampleRows } from "./cell-layout.js";
import { addCellBlock } from "./cell-sums.js";
import { ErrorBlock } from "./error-block.js";
import { PILOT_TRIALS, prepareTrials } from "./prepare-trials.js";
import { blockSize } from "./trial-blocks.js";
import { BUDGET_QUANTITIES, type Study, type Tally, type TrialRange } from "./types.js";

/** Adds trials to a tally. The range must be made of whole blocks. */
export type StudyRunner = (range: TrialRange, tally: Tally) => void;

export function prepareStudy(study: Study): StudyRunner {
  const run = attempt(() => prepareTrials(study));
  if (run instanceof NoisewaveError) {
    // Only the trials that were tried for a pilot are known to be refused.
    return ({ from, to }, tally) => {
      for (let trial = from; trial < Math.min(to, PILOT_TRIALS); trial++) refuse(tally, trial, run);
    };
  }
  const { layout } = study;
  const size = blockSize(study.trials);
  const cells = layout?.centres.length ?? 0;
  const terms = new Float64Array(BAND_TERMS);
  const block = new ErrorBlock(cells, size);
  const sampled = new Float64Array(cells);

  const runBlock = (from: number, to: number, tally: Tally): void => {
    block.trials = 0;
    terms.fill(0);
    for (let trial = from; trial < to; trial++) {
      const outcome = run(trial);
      if (outcome instanceof NoisewaveError) {
        refuse(tally, trial, outcome);
        continue;
      }
      tally.trials++;
      if (outcome.oscillated) tally.oscillated++;
      countFlags(tally.flaggedRows, outcome.flags);
      addBandTerms(terms, outcome);
      if (layout) {
        const isWhole = outcome.errors.length === cells;
        if (!isWhole) sampleRows(sampled, outcome.errors, BUDGET_QUANTITIES.length);
        block.add(isWhole ? outcome.errors : sampled);
      }
    }
    addBandBlock(tally.band, terms);
    if (layout && tally.cells) addCellBlock(tally.cells, layout, block);
  };
  return ({ from, to }, tally) => {
    for (let start = from; start < to; start += size) {
      runBlock(start, Math.min(start + size, to), tally);
    }
  };
}

function refuse(tally: Tally, trial: number, { message }: NoisewaveError): void {
  tally.trials++;
  tally.refused++;
  tally.firstRefusal ??= { trial, reason: message };
}

function countFlags(counts: Record<string, number>, flags: readonly Flag[]): void {
  for (let row = 0; row < flags.length; ) {
    const [start, flag] = [row, flags[row]];
    while (row < flags.length && flags[row] === flag) row++;
    if (flag !== "") counts[flag] = (counts[flag] ?? 0) + row - start;
  }
}
