import { availableParallelism } from "node:os";
import { InputError } from "../../errors.js";
import type { Method } from "../../extract/types.js";
import { parseShardNumber } from "../../formats/budget/parse-shard-number.js";
import { parseTarget } from "../../formats/budget/parse-target.js";
import { formatShard, SHARD_FILE } from "../../formats/budget/shard-file.js";
import { loadVega } from "../../report/load-vega.js";
import { planBudget } from "../../study/budget/plan-budget.js";
import { requireFigures, summariseBudget } from "../../study/budget/summarise-budget.js";
import { loadSweep } from "../budget/load-sweep.js";
import { Pool } from "../budget/pool.js";
import { runAllowances } from "../budget/run-allowances.js";
import { runStudies } from "../budget/run-studies.js";
import { sha256 } from "../budget/sha256.js";
import { writeBudget } from "../budget/write-budget.js";
import { loadScenario } from "../load-scenario.js";
import type { ScenarioArguments } from "../options.js";
import { packageVersion } from "../package-version.js";
import { printWarning } from "../terminal.js";
import { Workspace } from "../workspace.js";

interface BudgetArguments extends ScenarioArguments {
  readonly method: Method;
  readonly trials: number;
  readonly breakdown: boolean;
  readonly sweep?: readonly string[];
  readonly allow?: readonly string[];
  readonly threads?: number;
  readonly shard?: string;
  readonly correctLoss?: boolean;
}

const MOST_THREADS = 1024;

function threadCount(threads = availableParallelism()): number {
  if (!(Number.isInteger(threads) && threads >= 1 && threads <= MOST_THREADS)) {
    throw new InputError(`--threads must be a whole number from 1 to ${MOST_THREADS}`);
  }
  return threads;
}

export async function budget(args: BudgetArguments): Promise<void> {
  const pool = new Pool(threadCount(args.threads));
  await budgetOn(pool, args).finally(() => pool.close());
  process.exitCode = pool.exitStatus;
}

async function budgetOn(pool: Pool, args: BudgetArguments): Promise<void> {
  const { method, trials, breakdown, correctLoss } = args;
  const shard = args.shard === undefined ? undefined : parseShardNumber(args.shard);
  const targets = args.allow?.map(parseTarget);
  if (shard && targets) {
    throw new InputError("--allow is a search, which cannot be split; run it without --shard");
  }
  const workspace = new Workspace();
  const scenario = loadScenario(workspace, args.scenario, args.set);
  const sweep = args.sweep && loadSweep(workspace, args, args.sweep);
  const options = { method, trials, extractOptions: { correctLoss } };
  const plan = planBudget(scenario, { ...options, breakdown, sweep });
  // A folder that cannot be written should show before the work, not after it.
  workspace.write(args.out, new Map());

  // This thread only waits for the workers, so it gets ready to draw.
  const [tallies] = await Promise.all([runStudies(pool, plan, shard), loadVega()]);
  const summary = summariseBudget(plan.outline, tallies);
  if (!shard && !pool.stoppedBy) requireFigures(summary);
  const allowances = targets && (await runAllowances(pool, scenario, targets, options));
  await pool.close();

  const partial = pool.stoppedBy !== undefined;
  if (partial && summary.total.trials === 0) {
    printWarning("stopped before any trial was finished, so nothing was written");
    return;
  }
  const files = new Map<string, string>();
  if (shard) {
    const origin = { release: packageVersion(), scenarioDigest: sha256(JSON.stringify(scenario)) };
    files.set(
      SHARD_FILE,
      formatShard({ ...shard, partial, ...origin, outline: plan.outline, tallies }, sha256),
    );
  }
  const stopped = partial ? ["stopped early, so these results are partial"] : [];
  const warnings = [...stopped, ...summary.warnings];
  await writeBudget(workspace, { ...summary, warnings, allowances, partial, shard }, args, files);
}
