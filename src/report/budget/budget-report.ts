import type { Budget } from "../../study/budget/types.js";
import { figure, heading, list, paragraph, table, warnings } from "../page/blocks.js";
import { renderPage } from "../page/render-page.js";
import { allowanceTable } from "./allowance-table.js";
import { bandsFigure } from "./bands-figure.js";
import { breakdownTable, sweepRefusals, sweepTable, totalTable } from "./budget-tables.js";
import { describeRun, statusOf } from "./budget-text.js";
import { rankedBarsFigure } from "./ranked-bars-figure.js";
import { sweepFigure } from "./sweep-figure.js";

/** The files of the report on an error budget, by their paths. */
export function budgetReport(budget: Budget): Promise<ReadonlyMap<string, string>> {
  const { total, breakdown, sweep, allowances } = budget;
  const status = statusOf(budget);
  return renderPage({
    title: status ? `${budget.name} (${status})` : budget.name,
    subtitle: "A Monte Carlo error budget by noisewave",
    blocks: [
      heading("Summary"),
      paragraph(describeRun(budget).join(" ")),
      warnings(budget.warnings),
      table(totalTable(budget)),
      ...(breakdown
        ? [
            heading("What to fix first"),
            figure(rankedBarsFigure(budget, breakdown)),
            table(breakdownTable(total, breakdown)),
          ]
        : []),
      ...(allowances
        ? [heading("How large each source may be"), ...allowances.map(allowanceTable).map(table)]
        : []),
      ...(sweep
        ? [
            heading("Sweep"),
            figure(sweepFigure(budget, sweep)),
            table(sweepTable(sweep)),
            list(sweepRefusals(sweep)),
          ]
        : []),
      heading("At each frequency"),
      figure(bandsFigure(budget)),
    ],
  });
}
