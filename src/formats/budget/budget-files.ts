import {
  BUDGET_QUANTITIES,
  type Budget,
  type BudgetQuantity,
  type ByQuantity,
  type Contribution,
  headlineError,
  type Outcome,
} from "../../study/budget/types.js";
import type { OutputFiles } from "../files.js";
import { type Cell, formatCsv } from "../table/format-csv.js";
import { budgetDocument } from "./budget-document.js";
import { QUANTITY_NAMES, type QuantityName } from "./quantity-names.js";

type Row = Readonly<Record<string, Cell>>;
type Table = readonly [header: readonly string[], rows: Iterable<readonly Cell[]>];

const tableOf = (rows: readonly Row[]): Table => [
  Object.keys(rows[0] ?? {}),
  rows.map(Object.values),
];

/** The same columns for each quantity, each under that quantity's name. */
function perQuantity<T>(
  of: (quantity: BudgetQuantity, name: QuantityName) => Record<string, T>,
): Record<string, T> {
  return Object.fromEntries(
    BUDGET_QUANTITIES.flatMap((quantity) => {
      const name = QUANTITY_NAMES[quantity];
      return Object.entries(of(quantity, name)).map(([key, value]) => [
        `${name.name}_${key}`,
        value,
      ]);
    }),
  );
}

function outcomeRow(outcome?: Outcome): Row {
  return {
    trials_run: outcome?.trials,
    refused_trials: outcome?.refused,
    unflagged_rows: outcome?.unflaggedRows,
    flagged_rows:
      outcome && Object.values(outcome.flaggedRows).reduce((sum, rows) => sum + rows, 0),
    ...perQuantity((quantity, { headline, convert }) => {
      const errors = outcome?.errors?.[quantity].standardErrors;
      return {
        [`rms_${headline}`]: outcome && convert(headlineError(outcome, quantity)),
        [`se_rms_${headline}`]:
          errors && convert(headline === "deg" ? errors.rms : errors.rmsPercent),
      };
    }),
  };
}

function breakdownTable({ total, breakdown }: Budget): Table {
  const row = (source: string, outcome?: Outcome, parts?: ByQuantity<Contribution>): Row => ({
    source,
    ...outcomeRow(outcome),
    ...perQuantity((quantity) => ({ share_percent: parts && 100 * parts[quantity].share })),
  });
  if (!breakdown) return tableOf([row("total", total)]);
  return tableOf([
    row("total", total),
    ...breakdown.sources.map((source) => row(source.key, source, source.contributions)),
    row("method_error", breakdown.method, breakdown.method.contributions),
    row("interaction", undefined, breakdown.interaction),
  ]);
}

function frequencyTable({ frequencies, unflaggedTrials, curves }: Budget): Table {
  const columns = {
    frequency_hz: frequencies,
    unflagged_trials: unflaggedTrials,
    ...perQuantity((quantity, { unit, convert }) => {
      const { truth, bias, spread, rms, low, high, standardErrors: errors } = curves[quantity];
      const figures = {
        truth,
        bias,
        spread,
        rms,
        low95: low,
        high95: high,
        se_bias: errors.bias,
        se_spread: errors.spread,
        se_rms: errors.rms,
      };
      return Object.fromEntries(
        Object.entries(figures).map(([name, values]) => [`${name}_${unit}`, values.map(convert)]),
      );
    }),
  };
  const cells = Object.values(columns);
  const rows = Array.from(frequencies, (_, row) => cells.map((column) => column[row]));
  return [Object.keys(columns), rows];
}

function sweepTable({ axes, points }: NonNullable<Budget["sweep"]>): Table {
  const titles = axes.map(({ key, numeric }) => (numeric?.unit ? `${key} (${numeric.unit})` : key));
  const cellOf = (value: string, axis: number): Cell =>
    axes[axis].numeric?.values[axes[axis].values.indexOf(value)] ?? value;
  return tableOf(
    points.map((point) => ({
      ...Object.fromEntries(point.values.map((value, axis) => [titles[axis], cellOf(value, axis)])),
      ...outcomeRow(point),
      first_refusal: point.refusal,
    })),
  );
}

function allowanceTable(allowances: NonNullable<Budget["allowances"]>): Table {
  return tableOf(
    allowances.flatMap(({ target, sources }) => {
      const { name, headline, convert } = QUANTITY_NAMES[target.quantity];
      return sources.map(({ key, verdict, unit, size, factor, allowedSize, error }) => ({
        quantity: name,
        limit: convert(target.limit),
        limit_unit: headline,
        source: key,
        verdict,
        size,
        allowed_size: allowedSize,
        size_unit: unit,
        factor,
        rms: convert(error),
      }));
    }),
  );
}

/** budget.json and the CSV files. Each CSV row ends with whether the budget is whole. */
export function budgetFiles(budget: Budget): OutputFiles {
  const { partial, shard, sweep, allowances } = budget;
  const whole = shard ? `shard ${shard.index} of ${shard.count}` : "complete";
  const status = partial ? "partial" : whole;
  const csv = ([header, rows]: Table): string =>
    formatCsv(
      [...header, "status"],
      Array.from(rows, (row) => [...row, status]),
    );
  const files = new Map([
    ["budget.json", `${JSON.stringify(budgetDocument(budget), null, 2)}\n`],
    ["budget.csv", csv(breakdownTable(budget))],
    ["by-frequency.csv", csv(frequencyTable(budget))],
  ]);
  if (sweep) files.set("sweep.csv", csv(sweepTable(sweep)));
  if (allowances) files.set("allow.csv", csv(allowanceTable(allowances)));
  return files;
}
