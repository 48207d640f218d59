import type { Scenario } from "../../virtual-instruments/types.js";
import type { BudgetOptions } from "../budget/types.js";
import { predict } from "./predict.js";

const GROWTH = 1.1;

/** From `start` up, the first count of sweep points at which the method gives a trusted row. */
export function leastWorkingPoints(
  scenario: Scenario,
  budget: BudgetOptions,
  start: number,
): number {
  const { sweep } = scenario;
  for (let points = start; points < sweep.points; points = Math.ceil(GROWTH * points)) {
    const coarser = { ...scenario, sweep: { ...sweep, points } };
    if (predict(coarser, { ...budget, trials: 1 }).errors) return points;
  }
  return sweep.points;
}
