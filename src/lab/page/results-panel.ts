/**
 * The simulated measurement's figures, tables and warnings. One worker keeps a preview without the
 * fit in step with the sliders, while another makes the whole run.
 */
import { countOf } from "../../report/format-number.js";
import type { Draft } from "../scenario/draft.js";
import type { NoiseSet } from "../types.js";
import type { DrawnFigure, RunPart, RunSummary } from "../worker/run-jobs.js";
import { download, element, find, prose, reportBody, setBusy } from "./dom.js";
import { JobRunner } from "./job-runner.js";

const NARROW = matchMedia("(max-width: 30rem)");
const shownFigures = new Map<HTMLElement, DrawnFigure | undefined>();
NARROW.onchange = () => {
  for (const [panel, figure] of shownFigures) drawFigure(panel, figure);
};

const BARE_REPORT =
  "header { display: none; } p { margin: 0.4rem 0; } .table { margin: 0.6rem 0; }";

type Extent = "preview" | "whole";

interface View {
  /** The index of the line to plot. */
  readonly line: number;
  readonly correctLoss: boolean;
}

interface ResultsListener {
  readonly onNoiseSets: (sets: readonly NoiseSet[]) => void;
  readonly onProblem: (message: string) => void;
}

/** It returns the function that brings the panels up to date. */
export function resultsPanel(
  scriptUrl: string,
  listener: ResultsListener,
): (draft: Draft, view: View) => void {
  const panels = ["#ripple", "#errors", "#warnings", "#methods", "#uncertainty"].map((id) =>
    find(id),
  );
  const [ripple, errors, warningList, methods, uncertainty] = panels;
  let draftWarnings: readonly string[] = [];

  const preview = new JobRunner(scriptUrl, "preview", {
    onResult(part, isCurrent) {
      if ("ripple" in part) {
        showFigure(ripple, part.ripple.figure, part.ripple.remark);
        setBusy(ripple, !isCurrent);
      } else if (panelOf(part).ariaBusy === "true") {
        show(part, "preview");
        if (isCurrent) panelOf(part).classList.add("lacks-fit");
      }
    },
    onProblem,
  });
  const comparison = new JobRunner(scriptUrl, "comparison", {
    onResult(part, isCurrent) {
      if (!isCurrent) return;
      if (!("figure" in part || "summary" in part)) {
        showUncertainty(part.uncertainty);
        return;
      }
      show(part, "whole");
      setBusy(panelOf(part), false);
      panelOf(part).classList.remove("lacks-fit");
      if ("figure" in part) return;
      showWarnings([...draftWarnings, ...part.summary.warnings]);
      setBusy(warningList, false);
      listener.onNoiseSets(part.summary.noiseSets);
    },
    onProblem,
  });

  const panelOf = (part: RunPart): HTMLElement => ("figure" in part ? methods : errors);

  function show(part: RunPart, extent: Extent): void {
    if ("figure" in part) showFigure(methods, part.figure);
    else showErrors(part.summary, extent);
  }

  function showUncertainty(html?: string): void {
    uncertainty.hidden = html === undefined;
    find(".body", uncertainty).replaceChildren(html ? reportBody(html, BARE_REPORT) : "");
    setBusy(uncertainty, false);
  }

  function clear(): void {
    preview.cancel();
    comparison.cancel();
    showFigure(ripple);
    showFigure(methods);
    for (const id of ["#errors table", "#finding"]) find(id).replaceChildren();
    showUncertainty();
    showWarnings([]);
    listener.onNoiseSets([]);
    for (const panel of panels) setBusy(panel, false);
  }

  function onProblem(message: string): void {
    clear();
    listener.onProblem(message);
  }

  return ({ scenario, warnings }, view) => {
    if (!scenario) return clear();
    draftWarnings = warnings;
    for (const panel of panels) {
      setBusy(panel, true);
      panel.classList.remove("lacks-fit");
    }
    const request = { scenario, ...view };
    preview.request(request);
    comparison.request(request);
  };
}

/** Only the layout in use goes into the page, since each has thousands of marks. */
function drawFigure(panel: HTMLElement, figure?: DrawnFigure): void {
  shownFigures.set(panel, figure);
  find(".drawing", panel).innerHTML = (NARROW.matches && figure?.narrow) || (figure?.wide ?? "");
}

/** Fills one of the page's figures, or empties it. */
function showFigure(panel: HTMLElement, figure?: DrawnFigure, remark = ""): void {
  drawFigure(panel, figure);
  find(".caption", panel).replaceChildren(prose(figure?.caption ?? ""));
  find(".remark", panel).replaceChildren(...(remark ? [prose(remark)] : []));
  const save = find("button", panel);
  save.hidden = find("details", panel).hidden = !figure;
  save.onclick = () => figure && download(`${figure.name}.svg`, figure.wide);
}

/** The table that `noisewave run` prints. A preview keeps rows for the methods still at work. */
function showErrors(summary: RunSummary, extent: Extent): void {
  const { errors, envelopeSource, refusals, sentences } = summary;
  const row = (method: string, ...cells: HTMLElement[]): HTMLElement => {
    const isOnOne = method === "envelope" && envelopeSource !== undefined;
    const source = isOnOne ? element("small", {}, `on ${envelopeSource}`) : "";
    return element("tr", {}, element("th", { scope: "row" }, method, source), ...cells);
  };
  const across = (content: string | Node): HTMLElement =>
    element("td", { colSpan: errors.columns.length - 1 }, content);
  const awaited = (method: string): HTMLElement[] =>
    extent === "preview" ? [row(method, across("Working…"))] : [];
  const titles = ["Method", ...errors.columns.slice(1).map(({ title }) => title)];
  find("#errors table").replaceChildren(
    element(
      "thead",
      {},
      element("tr", {}, ...titles.map((title) => element("th", { scope: "col" }, prose(title)))),
    ),
    element(
      "tbody",
      {},
      ...awaited("fit"),
      ...errors.rows.map(([method, ...cells]) =>
        row(method, ...cells.map((text) => element("td", {}, text))),
      ),
      ...awaited("per-frequency"),
      ...refusals.map(({ method, reason }) =>
        row(method, across(folded("Does not apply", reason))),
      ),
    ),
  );
  const [finding, ...reasons] = sentences;
  if (extent === "preview") return;
  find("#finding").replaceChildren(
    reasons.length > 0 ? folded(finding, reasons.join(" ")) : prose(finding),
  );
}

function folded(summary: string, detail: string): HTMLElement {
  return element("details", {}, element("summary", {}, prose(summary)), prose(detail));
}

function showWarnings(warnings: readonly string[]): void {
  const distinct = [...new Set(warnings)];
  find("#warnings").hidden = distinct.length === 0;
  find("#warnings summary").textContent = `${countOf(distinct.length, "warning")} about this bench`;
  find("#warnings ul").replaceChildren(...distinct.map((text) => element("li", {}, prose(text))));
}
