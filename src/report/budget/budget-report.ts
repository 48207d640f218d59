import type { Budget } from "../../study/budget/types.js";
import {
  figure,
  finding,
  folded,
  list,
  paragraph,
  section,
  table,
  warnings,
} from "../page/blocks.js";
import { renderPage } from "../page/render-page.js";
import { bandsFigure, rankingFigure, sweepFigure } from "./budget-figures.js";
import {
  allowanceTable,
  aloneTable,
  rankingTable,
  scatterTable,
  sweepRefusals,
  sweepTable,
  totalTable,
} from "./budget-tables.js";
import {
  adviceOn,
  describeRun,
  findingOf,
  jointFinding,
  rankingOf,
  statusOf,
} from "./budget-text.js";

/** The files of the report on an error budget, by their paths. */
export function budgetReport(budget: Budget): Promise<ReadonlyMap<string, string>> {
  const { breakdown, sweep, allowances = [] } = budget;
  const status = statusOf(budget);
  const ranking = rankingOf(budget);
  const bands = figure(bandsFigure(budget));
  return renderPage({
    title: status ? `${budget.name} (${status})` : budget.name,
    subtitle: "A Monte Carlo error budget by noisewave",
    blocks: [
      finding(findingOf(budget)),
      ranking ? figure(rankingFigure(budget, ranking)) : bands,
      ...adviceOn(budget).map(paragraph),
      warnings(budget.warnings),
      ...section("The error", [
        table(totalTable(budget)),
        folded("Bias, spread and 95 % intervals", [table(scatterTable(budget))]),
        paragraph(describeRun(budget).join(" ")),
      ]),
      ...section("What to fix first", [
        ...(ranking ? [table(rankingTable(budget, ranking))] : []),
        ...(breakdown?.sources.length
          ? [folded("Each error alone", [table(aloneTable(budget, breakdown))])]
          : []),
      ]),
      ...section(
        "How large each error may be",
        allowances.flatMap((each) => [paragraph(jointFinding(each)), table(allowanceTable(each))]),
      ),
      ...section(
        "Sweep",
        sweep
          ? [
              figure(sweepFigure(budget, sweep)),
              table(sweepTable(budget, sweep)),
              list(sweepRefusals(sweep)),
            ]
          : [],
      ),
      ...section("At each frequency", ranking ? [bands] : []),
    ],
  });
}
