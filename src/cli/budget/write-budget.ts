import { join } from "node:path";
import { budgetDocument } from "../../formats/budget/budget-document.js";
import { budgetFiles } from "../../formats/budget/budget-files.js";
import type { OutputFiles } from "../../formats/files.js";
import { allowanceTable } from "../../report/budget/allowance-table.js";
import { budgetReport } from "../../report/budget/budget-report.js";
import {
  breakdownTable,
  sweepRefusals,
  sweepTable,
  totalTable,
} from "../../report/budget/budget-tables.js";
import { describeRun } from "../../report/budget/budget-text.js";
import type { Table } from "../../report/page/blocks.js";
import type { Budget } from "../../study/budget/types.js";
import type { OutputArguments } from "../options.js";
import { printResult, printWarning, tableLines } from "../terminal.js";
import type { Workspace } from "../workspace.js";

function linesOf({ columns, rows, caption = "" }: Table): string[] {
  const wrapped = caption.match(/\S.{0,98}(?= |$)/g) ?? [];
  return ["", ...tableLines([columns.map(({ title }) => title), ...rows]), ...wrapped];
}

function summaryLines(budget: Budget): string[] {
  const { total, breakdown, sweep, allowances = [] } = budget;
  return [
    budget.name,
    ...describeRun(budget),
    ...linesOf(totalTable(budget)),
    ...(breakdown ? linesOf(breakdownTable(total, breakdown)) : []),
    ...allowances.map(allowanceTable).flatMap(linesOf),
    ...(sweep ? [...linesOf(sweepTable(sweep)), ...sweepRefusals(sweep)] : []),
  ];
}

/** Writes a budget's files, with any others, and prints its tables. */
export async function writeBudget(
  workspace: Workspace,
  budget: Budget,
  { out, json }: OutputArguments,
  others: OutputFiles = new Map(),
): Promise<void> {
  budget.warnings.forEach(printWarning);
  const files = new Map([...budgetFiles(budget), ...(await budgetReport(budget)), ...others]);
  workspace.write(out, files);
  printResult(json, { ...budgetDocument(budget), files: [...files.keys()] }, [
    ...summaryLines(budget),
    "",
    `Report: ${join(out, "report.html")}`,
  ]);
}
