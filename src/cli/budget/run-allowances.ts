import type { Allowance, Allowances, BudgetOptions, Target } from "../../study/budget/types.js";
import { errorSources } from "../../virtual-instruments/error-sources.js";
import type { Scenario } from "../../virtual-instruments/types.js";
import { startProgress } from "../progress.js";
import type { Pool } from "./pool.js";

/** Each source's allowance for each target, as far as they were found when the pool stopped. */
export async function runAllowances(
  pool: Pool,
  scenario: Scenario,
  targets: readonly Target[],
  options: BudgetOptions,
): Promise<Allowances[]> {
  const keys = errorSources(scenario).map(({ key }) => key);
  const progress = startProgress("Allowances");
  let done = 0;
  const find = async (key: string, target: Target): Promise<Allowance[]> => {
    const found = await pool.run("runAllowance", [scenario, key, target, options]);
    progress.update(++done, keys.length * targets.length);
    return found ? [found] : [];
  };
  const findAll = async (target: Target): Promise<Allowances> => {
    const found = await Promise.all(keys.map((key) => find(key, target)));
    return {
      target,
      sources: found.flat().sort((first, second) => first.factor - second.factor || 0),
    };
  };
  return Promise.all(targets.map(findAll)).finally(progress.stop);
}
