import { toDegrees } from "../../numeric/angle.js";
import {
  type Budget,
  type BudgetQuantity,
  headlineError,
  type Outcome,
} from "../../study/budget/types.js";
import { countOf, formatCount, UNKNOWN } from "../format-number.js";
import { isAngle, quantityTitle } from "../quantities.js";

/** From SI to the unit that is shown. */
export const shown = (quantity: BudgetQuantity, value: number): number =>
  isAngle(quantity) ? toDegrees(value) : value;

export const symbolOf = (quantity: BudgetQuantity): string => quantityTitle(quantity).split(" ")[0];

export const headlineUnit = (quantity: BudgetQuantity): string => (isAngle(quantity) ? "°" : "%");

export const headlineTitle = (quantity: BudgetQuantity): string =>
  `${symbolOf(quantity)} (${headlineUnit(quantity)})`;

export const shownError = (outcome: Outcome, quantity: BudgetQuantity): number =>
  shown(quantity, headlineError(outcome, quantity));

export const fixed = (value: number, decimals: number): string =>
  Number.isFinite(value)
    ? value
        .toFixed(decimals)
        .replace(/^-(?=[0.]*$)/, "")
        .replace("-", "−")
    : UNKNOWN;

/** What marks a budget that is not whole. */
export function statusOf({ partial, shard }: Budget): string | undefined {
  if (partial) return "Partial: stopped early";
  return shard && `Shard ${shard.index} of ${shard.count} alone`;
}

/** What one bench's figures leave out, in a few words. */
export function leftOut({ trials, refused, unflaggedRows, flaggedRows }: Outcome): string {
  if (trials === 0) return "not run";
  if (refused === trials) return "refused";
  const flagged = Object.values(flaggedRows).reduce((sum, rows) => sum + rows, 0);
  const percent = (100 * flagged) / (flagged + unflaggedRows);
  return [
    refused > 0 && `${formatCount(refused)} of ${formatCount(trials)} refused`,
    flagged > 0 && `${percent < 0.1 ? "<0.1" : percent.toFixed(1)} % flagged`,
  ]
    .filter(Boolean)
    .join(", ");
}

/** Sentences on what was run. */
export function describeRun(budget: Budget): string[] {
  const { total, method, correctLoss, seed } = budget;
  const status = statusOf(budget);
  const corrected = correctLoss && method !== "fit" ? " with the loss corrected" : "";
  const flagged = Object.entries(total.flaggedRows).map(
    ([flag, rows]) => `${formatCount(rows)} ${flag}`,
  );
  return [
    ...(status
      ? [`${status}, with ${formatCount(total.trials)} of ${countOf(budget.trials, "trial")}.`]
      : []),
    `The ${method} method${corrected}, seed ${seed}: ${countOf(total.trials, "trial")}, ${formatCount(total.refused)} refused.`,
    ...(!status && total.trials < budget.trials
      ? ["Nothing is random, so one trial stands for all."]
      : []),
    `Rows: ${formatCount(total.unflaggedRows)} used; flagged and left out: ${flagged.join(", ") || "none"}.`,
  ];
}
