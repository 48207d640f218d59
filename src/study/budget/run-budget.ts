import type { Scenario } from "../../virtual-instruments/types.js";
import { planBudget } from "./plan-budget.js";
import { requireFigures, summariseBudget } from "./summarise-budget.js";
import { tallyStudy } from "./tally-study.js";
import type { Budget, BudgetOptions } from "./types.js";

/**
 * The Monte Carlo error budget of a scenario, on this thread. It throws MethodRefusal where no
 * trial gives an unflagged row.
 */
export function runBudget(scenario: Scenario, options: BudgetOptions): Budget {
  const { outline, studies } = planBudget(scenario, options);
  const total = studies.reduce((sum, { trials }) => sum + trials, 0);
  let done = 0;
  const advance = (trials: number): void => {
    done += trials;
    options.onProgress?.(done, total);
  };
  const tallies = studies.map((study) => tallyStudy(study, advance));
  const budget = summariseBudget(outline, tallies);
  requireFigures(budget);
  return budget;
}
