import { InputError } from "../../errors.js";
import type { Method } from "../../extract/types.js";
import { LIMITS } from "../../limits.js";
import { toDegrees } from "../../numeric/angle.js";
import type { Scenario } from "../../virtual-instruments/types.js";
import { studyOf } from "../budget/plan-budget.js";
import { prepareStudy } from "../budget/prepare-study.js";
import { emptyTally, outcomeOf } from "../budget/tally.js";
import type { Prediction } from "./types.js";

const TRIALS = { least: 10, most: 100 };
const READINGS = 200_000;

/** Lengths are compared on the same draws, so few trials tell them apart. */
export function trialsFor({ sweep }: Scenario, asked?: number): number {
  if (asked !== undefined) {
    if (Number.isInteger(asked) && asked >= 1 && asked <= LIMITS.trials) return asked;
    throw new InputError(
      `--trials is ${asked}, but must be a whole number from 1 to ${LIMITS.trials}`,
    );
  }
  return Math.min(Math.max(Math.round(READINGS / sweep.points), TRIALS.least), TRIALS.most);
}

/** The total of the scenario's budget. A whole budget would prepare the method twice over. */
export function predict(scenario: Scenario, method: Method, trials: number): Prediction {
  const study = studyOf(scenario, { method, trials });
  const tally = emptyTally();
  prepareStudy(study)({ from: 0, to: study.trials }, tally);
  const { errors, unflaggedRows, refusal } = outcomeOf(tally, study.trials > 1);
  return {
    trustedShare: unflaggedRows / (study.trials * scenario.sweep.points),
    errors: errors && {
      tbPercent: errors.tb.rmsPercent,
      tcPercent: errors.tc.rmsPercent,
      phiCDegrees: toDegrees(errors.phiC.rms),
    },
    refusal,
  };
}
