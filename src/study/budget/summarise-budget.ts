import { MethodRefusal } from "../../errors.js";
import { breakDown } from "./breakdown.js";
import { budgetWarnings } from "./budget-warnings.js";
import { byQuantity } from "./by-quantity.js";
import { emptyCellSums } from "./cell-sums.js";
import { quantityDetail } from "./error-curves.js";
import { outcomeOf } from "./tally.js";
import { type Budget, type BudgetOutline, sweepPoints, type Tally } from "./types.js";

/** The figures of a budget, from the tallies of its benches. */
export function summariseBudget(outline: BudgetOutline, tallies: readonly Tally[]): Budget {
  const { layout, sources, axes, random, ...heading } = outline;
  const [total, ...others] = tallies.map((tally, index) => outcomeOf(tally, random[index]));
  const cells = tallies[0].cells ?? emptyCellSums(layout.centres.length);
  const details = byQuantity((_, place) => quantityDetail(cells, layout, place, random[0]));
  const swept = others.slice(sources ? 1 + sources.length : 0);
  const budget: Budget = {
    ...heading,
    total,
    scatter: byQuantity((quantity) => details[quantity].scatter),
    frequencies: layout.frequencies,
    unflaggedTrials: details.tb.counts,
    curves: byQuantity((quantity) => details[quantity].curves),
    breakdown:
      sources &&
      breakDown(
        total,
        others[0],
        sources.map((source, index) => ({ ...source, ...others[1 + index] })),
      ),
    sweep: axes && {
      axes,
      points: sweepPoints(axes).map((values, index) => ({ values, ...swept[index] })),
    },
  };
  return { ...budget, warnings: [...heading.warnings, ...budgetWarnings(budget, random[0])] };
}

/** Throws where no trial of the whole bench gave an unflagged row. */
export function requireFigures({ method, total }: Budget): void {
  if (total.errors) return;
  if (total.refused === total.trials) {
    throw new MethodRefusal(`${method} refuses every trial: ${total.refusal}`);
  }
  throw new MethodRefusal(
    `${method} flags every row of every trial (${Object.keys(total.flaggedRows).join(", ")}), so there is no error to state; "noisewave run" on this scenario says why`,
  );
}
