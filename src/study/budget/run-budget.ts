import type { Scenario } from "../../virtual-instruments/types.js";
import { planBudget } from "./plan-budget.js";
import { prepareStudy } from "./prepare-study.js";
import { requireFigures, summariseBudget } from "./summarise-budget.js";
import { emptyTally } from "./tally.js";
import { blockSize } from "./trial-blocks.js";
import type { Budget, BudgetOptions } from "./types.js";

/**
 * The Monte Carlo error budget of a scenario, on this thread. It throws MethodRefusal where no
 * trial gives an unflagged row.
 */
export function runBudget(scenario: Scenario, options: BudgetOptions): Budget {
  const { outline, studies } = planBudget(scenario, options);
  const total = studies.reduce((sum, { trials }) => sum + trials, 0);
  let done = 0;
  const tallies = studies.map((study) => {
    const [run, tally, size] = [
      prepareStudy(study),
      emptyTally(study.layout),
      blockSize(study.trials),
    ];
    for (let from = 0; from < study.trials; from += size) {
      const to = Math.min(from + size, study.trials);
      run({ from, to }, tally);
      done += to - from;
      options.onProgress?.(done, total);
    }
    return tally;
  });
  const budget = summariseBudget(outline, tallies);
  requireFigures(budget);
  return budget;
}
