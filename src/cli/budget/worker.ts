import { move, transferableSymbol, valueSymbol } from "piscina";
import { findAllowance } from "../../study/budget/find-allowance.js";
import { prepareStudy, type StudyRunner } from "../../study/budget/prepare-study.js";
import { emptyTally } from "../../study/budget/tally.js";
import type { Allowance, Study, Tally, TrialRange } from "../../study/budget/types.js";

export interface TrialsTask {
  /** Tells one study from another, since each message brings a new copy. */
  readonly id: number;
  readonly study: Study;
  readonly range: TrialRange;
}

export interface TrialsResult {
  readonly tally: Tally;
  /** That the trials took, without their preparation. */
  readonly milliseconds: number;
}

let prepared: { readonly id: number; readonly run: StudyRunner } | undefined;

export function runTrials({ id, study, range }: TrialsTask): TrialsResult {
  if (prepared?.id !== id) prepared = { id, run: prepareStudy(study) };
  const tally = emptyTally(study.layout);
  const start = performance.now();
  prepared.run(range, tally);
  return handOver({ tally, milliseconds: performance.now() - start });
}

/** Moves a result's megabytes to the main thread, so that no copy waits here to be collected. */
function handOver(result: TrialsResult): TrialsResult {
  const buffers = Object.values(result.tally.cells ?? {}).map(({ buffer }) => buffer);
  return move({ [transferableSymbol]: buffers, [valueSymbol]: result }) as unknown as TrialsResult;
}

export const runAllowance = (task: Parameters<typeof findAllowance>): Allowance =>
  findAllowance(...task);

export default runTrials;
