import { prepareStudy } from "./prepare-study.js";
import { emptyTally } from "./tally.js";
import { blockSize } from "./trial-blocks.js";
import type { Study, Tally } from "./types.js";

/** Runs all of a study's trials on this thread. `onBlock` is told how many more are done. */
export function tallyStudy(study: Study, onBlock?: (trials: number) => void): Tally {
  const run = prepareStudy(study);
  const tally = emptyTally(study.layout);
  const size = blockSize(study.trials);
  for (let from = 0; from < study.trials; from += size) {
    const to = Math.min(from + size, study.trials);
    run({ from, to }, tally);
    onBlock?.(to - from);
  }
  return tally;
}
