import type { BudgetPlan } from "../../study/budget/plan-budget.js";
import { emptyTally, joinTally } from "../../study/budget/tally.js";
import { blockSize, shardRange } from "../../study/budget/trial-blocks.js";
import type { ShardNumber, Study, Tally, TrialRange } from "../../study/budget/types.js";
import { startProgress } from "../progress.js";
import type { Pool } from "./pool.js";

/** Long enough that sending a tally back costs little, and short enough that Ctrl-C loses little. */
const TASK_MILLISECONDS = 500;
const FIRST_BLOCKS = 4;

/** The trials of one study that no thread has taken yet. */
interface Queue {
  readonly id: number;
  readonly study: Study;
  readonly tally: Tally;
  readonly to: number;
  from: number;
  /** Absent until a thread takes the first task. */
  trialsPerTask?: number;
}

const remaining = ({ from, to }: Queue): number => to - from;

/** The total comes first. After it a thread keeps to one study, since each new one must be prepared. */
function nextQueue(queues: readonly Queue[], last: Queue): Queue | undefined {
  if (remaining(last) > 0) return last;
  const open = queues.filter((queue) => remaining(queue) > 0);
  return (
    open.find(({ trialsPerTask }) => !trialsPerTask) ??
    open.sort((first, second) => remaining(second) - remaining(first))[0]
  );
}

function takeRange(queue: Queue, threads: number): TrialRange {
  const size = blockSize(queue.study.trials);
  queue.trialsPerTask ??= FIRST_BLOCKS * size;
  // Tasks shrink towards the end, so that the threads finish together.
  const share = Math.max(remaining(queue) / threads, queue.trialsPerTask / 8);
  const { from } = queue;
  queue.from = Math.min(
    from + size * Math.ceil(Math.min(queue.trialsPerTask, share) / size),
    queue.to,
  );
  return { from, to: queue.from };
}

/** The tallies of a plan's studies, or of as much of them as was finished when the pool stopped. */
export async function runStudies(
  pool: Pool,
  { studies, outline }: BudgetPlan,
  shard: ShardNumber = { index: 1, count: 1 },
): Promise<Tally[]> {
  const queues: Queue[] = studies.map((study, id) => ({
    id,
    study,
    tally: emptyTally(study.layout),
    ...(outline.random[id] ? shardRange(study.trials, shard) : { from: 0, to: 1 }),
  }));
  const total = queues.reduce((sum, queue) => sum + remaining(queue), 0);
  const progress = startProgress("Trials");
  let done = 0;
  const keepOneThreadBusy = async (): Promise<void> => {
    for (let queue = nextQueue(queues, queues[0]); queue; queue = nextQueue(queues, queue)) {
      const range = takeRange(queue, pool.threads);
      const result = await pool.run("runTrials", { id: queue.id, study: queue.study, range });
      if (!result) return;
      joinTally(queue.tally, result.tally);
      const trials = range.to - range.from;
      queue.trialsPerTask = (trials * TASK_MILLISECONDS) / Math.max(result.milliseconds, 1);
      done += trials;
      progress.update(done, total);
    }
  };
  await Promise.all(Array.from({ length: pool.threads }, keepOneThreadBusy)).finally(progress.stop);
  return queues.map(({ tally }) => tally);
}
