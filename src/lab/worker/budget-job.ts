import { budgetFiles } from "../../formats/budget/budget-files.js";
import type { OutputFiles } from "../../formats/files.js";
import { budgetReport } from "../../report/budget/budget-report.js";
import { runBudget } from "../../study/budget/run-budget.js";
import type { BudgetOptions } from "../../study/budget/types.js";
import type { Scenario } from "../../virtual-instruments/scenario.js";

/** The files that `noisewave budget` writes. */
export async function* budgetJob(
  { scenario, ...options }: { scenario: Scenario } & Omit<BudgetOptions, "onProgress">,
  reportShare: (share: number) => void,
): AsyncGenerator<OutputFiles> {
  const budget = runBudget(scenario, {
    ...options,
    onProgress: (done, total) => reportShare(done / total),
  });
  yield new Map([...budgetFiles(budget), ...(await budgetReport(budget))]);
}
