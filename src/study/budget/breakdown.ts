import { byQuantity } from "./by-quantity.js";
import {
  type Breakdown,
  type BudgetQuantity,
  type ByQuantity,
  type Contribution,
  headlineError,
  type Outcome,
  type SourceName,
} from "./types.js";

/**
 * Shares out the square of the total's rms error. A source run alone still has the method's own
 * error in it, so that is taken off each source and counted once.
 */
export function breakDown(
  total: Outcome,
  ideal: Outcome,
  alone: readonly (SourceName & Outcome)[],
): Breakdown {
  const square = (outcome: Outcome, quantity: BudgetQuantity): number =>
    headlineError(outcome, quantity) ** 2;
  const beyondIdeal = (outcome: Outcome, quantity: BudgetQuantity): number =>
    square(outcome, quantity) - square(ideal, quantity);
  const contributions = (of: (quantity: BudgetQuantity) => number): ByQuantity<Contribution> =>
    byQuantity((quantity) => {
      const part = of(quantity);
      const added = Math.sign(part) * Math.sqrt(Math.abs(part));
      return { added, share: part / square(total, quantity) };
    });
  // A source with which the method gives no figure at all is the first to look at.
  const rank = (outcome: Outcome): number => {
    if (outcome.errors) return headlineError(outcome, "tb");
    return outcome.trials > 0 ? Number.MAX_VALUE : -1;
  };
  return {
    method: { ...ideal, contributions: contributions((quantity) => square(ideal, quantity)) },
    sources: alone
      .toSorted((first, second) => rank(second) - rank(first))
      .map((source) => ({
        ...source,
        contributions: contributions((quantity) => beyondIdeal(source, quantity)),
      })),
    interaction: contributions((quantity) =>
      alone.reduce(
        (rest, source) => rest - beyondIdeal(source, quantity),
        beyondIdeal(total, quantity),
      ),
    ),
  };
}
