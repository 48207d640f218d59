import { comparisonCells } from "../../report/comparison-cells.js";
import { countOf } from "../../report/format-number.js";
import type { RunSummary } from "../worker/show-run.js";
import { element, find, prose } from "./dom.js";

/** The table that `noisewave run` prints, with an empty row for each method still at work. */
export function showErrors(
  { comparisons, refusals }: Pick<RunSummary, "comparisons" | "refusals">,
  awaited: readonly string[],
): void {
  const row = (method: string, ...data: HTMLElement[]): HTMLElement =>
    element("tr", {}, element("th", { scope: "row" }, method), ...data);
  find("#errors tbody").replaceChildren(
    ...comparisons.map((each) =>
      row(each.method, ...comparisonCells(each).map((text) => element("td", {}, text))),
    ),
    ...awaited.map((method) => row(method, element("td", { colSpan: 5 }, "Working…"))),
    ...refusals.map(({ method, reason }) =>
      row(method, element("td", { colSpan: 5 }, prose(`Does not apply: ${reason}`))),
    ),
  );
}

export function showWarnings(warnings: readonly string[]): void {
  const distinct = [...new Set(warnings)];
  find("#warnings").hidden = distinct.length === 0;
  find("#warnings summary").textContent = countOf(distinct.length, "warning");
  find("#warnings ul").replaceChildren(...distinct.map((text) => element("li", {}, prose(text))));
}
