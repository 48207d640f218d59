import {
  type Breakdown,
  BUDGET_QUANTITIES,
  type Budget,
  type ByQuantity,
  type Contribution,
  type Outcome,
} from "../../study/budget/types.js";
import { formatColumn, formatWithUncertainty, UNKNOWN } from "../format-number.js";
import type { Column, Table } from "../page/blocks.js";
import { quantityTitle } from "../quantities.js";
import { fixed, headlineTitle, leftOut, shown, shownError } from "./budget-text.js";

const numeric = (titles: readonly string[]): Column[] =>
  titles.map((title) => ({ title, numeric: true }));
const ERROR_COLUMNS = numeric(BUDGET_QUANTITIES.map(headlineTitle));
const errorCells = (outcome: Outcome): string[] =>
  BUDGET_QUANTITIES.map((quantity) => fixed(shownError(outcome, quantity), 2));

export function totalTable({ total: { errors }, scatter }: Budget): Table {
  const rows = BUDGET_QUANTITIES.flatMap((quantity) => {
    if (!errors) return [];
    const { bias, rms, rmsPercent, standardErrors } = errors[quantity];
    const { biasRms, spread, low, high } = scatter[quantity];
    const withError = (value: number, error: number): string =>
      formatWithUncertainty(shown(quantity, value), shown(quantity, error));
    const cells = formatColumn(
      [biasRms, spread, low, high].map((value) => shown(quantity, value)),
      3,
    );
    return [
      [
        quantityTitle(quantity),
        withError(rmsPercent, standardErrors.rmsPercent),
        withError(rms, standardErrors.rms),
        withError(bias, standardErrors.bias),
        cells[0],
        cells[1],
        `${cells[2]} to ${cells[3]}`,
      ],
    ];
  });
  return {
    columns: [
      { title: "Error of" },
      ...numeric(["rms in %", "rms", "mean bias", "rms bias", "spread", "95 % interval"]),
    ],
    rows,
    caption:
      "Over all trials and unflagged frequencies. ± is the Monte Carlo's own standard error. The bias at a frequency is what all trials share, and the spread is what differs between them.",
  };
}

export function breakdownTable(total: Outcome, { sources, method, interaction }: Breakdown): Table {
  const shares = ({ tb, tc }: ByQuantity<Contribution>): string[] =>
    [tb, tc].map(({ share }) => fixed(100 * share, 1));
  const row = (name: string, outcome: Outcome, parts: string[]): string[] => [
    name,
    ...errorCells(outcome),
    ...parts,
    outcome !== total && leftOut(outcome) === leftOut(total) ? "" : leftOut(outcome) || "none",
  ];
  return {
    columns: [
      { title: "rms error with only" },
      ...ERROR_COLUMNS,
      ...numeric(["Tb share", "Tc share", "Left out"]),
    ],
    rows: [
      ...sources.map((source) => row(source.key, source, shares(source.contributions))),
      row("the method's own error", method, shares(method.contributions)),
      ["interaction", ...BUDGET_QUANTITIES.map(() => UNKNOWN), ...shares(interaction), ""],
      row("all together", total, ["100.0", "100.0"]),
    ],
    caption:
      "Each source's rms includes the method's own error on the ideal bench. Its share, in per cent of the total's square, does not. A negative share means that errors cancel in part, so removing one may make the total worse. A blank under “Left out” is as in the last row.",
  };
}

export function sweepTable({ axes, points }: NonNullable<Budget["sweep"]>): Table {
  return {
    columns: [
      ...axes.map(({ key }) => ({ title: key })),
      ...ERROR_COLUMNS,
      ...numeric(["Left out"]),
    ],
    rows: points.map((point) => [...point.values, ...errorCells(point), leftOut(point)]),
    caption: "The rms error of the whole bench at each point of the sweep.",
  };
}

/** Why each point of a sweep that has no figure has none. */
export function sweepRefusals({ points }: NonNullable<Budget["sweep"]>): string[] {
  return points
    .filter(({ errors, refusal }) => !errors && refusal)
    .map(({ values, refusal }) => `Refused at ${values.join(", ")}: ${refusal}`);
}
