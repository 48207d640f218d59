import { attempt, InputError, NoisewaveError } from "../../errors.js";
import type { Method } from "../../extract/types.js";
import { LIMITS } from "../../limits.js";
import { toDegrees } from "../../numeric/angle.js";
import type { Scenario } from "../../virtual-instruments/types.js";
import { runBudget } from "../budget/run-budget.js";
import type { BudgetOptions } from "../budget/types.js";
import type { DesignOptions, Prediction } from "./types.js";

/** Lengths are compared on the same draws, so few trials tell them apart. */
const TRIALS = { least: 8, most: 32 };
const READINGS = 64_000;
/** The errors that a design states rest on this many times as many trials. */
const FOR_THE_RESULT = 10;

/** The budget that each length is given. */
export function budgetOptions(
  { sweep }: Scenario,
  method: Method,
  options: DesignOptions,
): BudgetOptions {
  const usual = Math.min(Math.max(Math.round(READINGS / sweep.points), TRIALS.least), TRIALS.most);
  const { trials = usual, correctLoss } = options;
  const most = LIMITS.trials / FOR_THE_RESULT;
  if (!(Number.isInteger(trials) && trials >= 1 && trials <= most)) {
    throw new InputError(`--trials is ${trials}, but must be a whole number from 1 to ${most}`);
  }
  return { method, trials, extractOptions: method === "fit" ? {} : { correctLoss } };
}

/** The total of the scenario's budget. */
export function predict(scenario: Scenario, options: BudgetOptions): Prediction {
  const budget = attempt(() => runBudget(scenario, { ...options, breakdown: false }));
  if (budget instanceof NoisewaveError) {
    return { trials: options.trials, trustedShare: 0, refusal: budget.message };
  }
  const { trials, errors, unflaggedRows, refusal } = budget.total;
  return {
    trials,
    trustedShare: unflaggedRows / (trials * scenario.sweep.points),
    errors: errors && {
      tbPercent: errors.tb.rmsPercent,
      tcPercent: errors.tc.rmsPercent,
      phiCDegrees: toDegrees(errors.phiC.rms),
    },
    refusal,
  };
}

/** The same with more trials, for a figure that is to be stated. */
export function predictClosely(scenario: Scenario, options: BudgetOptions): Prediction {
  return predict(scenario, { ...options, trials: FOR_THE_RESULT * options.trials });
}
