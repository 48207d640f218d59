import { formatSi } from "../../numeric/format-si.js";
import type { Comparison, Run } from "../../study/types.js";
import { countOf, formatCount, UNKNOWN } from "../format-number.js";
import { type Block, heading, list, paragraph, table, warnings } from "../page/blocks.js";
import { describeSweep } from "./describe-sweep.js";

const ERRORS = [
  { title: "Ta (%)", key: "taPercent" },
  { title: "Tb (%)", key: "tbPercent" },
  { title: "Tc (%)", key: "tcPercent" },
  { title: "φc (°)", key: "phiCDegrees" },
] as const;

export function runSummaryBlocks(run: Run): Block[] {
  const { scenario, simulation, results, refusals } = run;
  const names = scenario.lines.map(({ name }) => name).join(", ");
  const noneTrusted = results.some(({ comparison }) => comparison.trustedRows > 0)
    ? []
    : ["No method gave a row that can be trusted."];
  return [
    heading("Summary"),
    paragraph(
      `The amplifier was measured at ${formatSi(scenario.temperature, "K")} on ${countOf(scenario.lines.length, "line")} (${names}), at ${describeSweep(simulation.truth.frequencies)}. The seed is ${scenario.seed}.`,
    ),
    warnings([...noneTrusted, ...run.warnings]),
    ...(results.length > 0 ? [errorTable(results)] : []),
    list(
      refusals.map(
        ({ method, reason }) => `No result from ${method}: ${reason.replace(/\.?$/, ".")}`,
      ),
    ),
  ];
}

function errorTable(results: Run["results"]): Block {
  const cells = ({ rows, trustedRows, errors }: Comparison): string[] => [
    `${formatCount(trustedRows)} of ${formatCount(rows)}`,
    ...ERRORS.map(({ key }) =>
      errors && Number.isFinite(errors[key]) ? errors[key].toFixed(2) : UNKNOWN,
    ),
  ];
  return table({
    columns: [
      { title: "Method" },
      ...[{ title: "Unflagged rows" }, ...ERRORS].map(({ title }) => ({ title, numeric: true })),
    ],
    rows: results.map(({ estimate, comparison }) => [estimate.method, ...cells(comparison)]),
    caption:
      "Each method's rms error against the model, over its unflagged rows. A percentage is of the quantity's own rms.",
  });
}
