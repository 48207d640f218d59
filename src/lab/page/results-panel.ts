/**
 * The simulated measurement's figures, tables and warnings. One worker keeps a preview without the
 * fit in step with the sliders, while another makes the whole run.
 */
import { countOf } from "../../report/format-number.js";
import { splitWarning } from "../../report/page/blocks.js";
import type { Draft } from "../scenario/draft.js";
import type { NoiseSet } from "../types.js";
import type { DrawnFigure, RunPart, RunSummary } from "../worker/run-jobs.js";
import { download, element, find, prose, setBusy } from "./dom.js";
import { JobRunner } from "./job-runner.js";

/** Here the figures take their layout for a phone. */
const NARROW = matchMedia("(max-width: 30rem)");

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
  const panels = ["#ripple", "#errors", "#warnings", "#methods"].map((id) => find(id));
  const [ripple, errors, warningList, methods] = panels;
  let draftWarnings: readonly string[] = [];

  const preview = new JobRunner(scriptUrl, "preview", {
    onResult(part, isCurrent) {
      if ("ripple" in part) {
        showFigure(ripple, part.ripple.figure, part.ripple.remark);
        setBusy(ripple, !isCurrent);
      } else if (panelOf(part).ariaBusy === "true") {
        show(part, ["fit"]);
        if (isCurrent) panelOf(part).classList.add("lacks-fit");
      }
    },
    onProblem,
  });
  const comparison = new JobRunner(scriptUrl, "comparison", {
    onResult(part, isCurrent) {
      if (!isCurrent) return;
      show(part, []);
      setBusy(panelOf(part), false);
      if ("figure" in part) return;
      showWarnings([...draftWarnings, ...part.summary.warnings]);
      setBusy(warningList, false);
      listener.onNoiseSets(part.summary.noiseSets);
    },
    onProblem,
  });

  const panelOf = (part: RunPart): HTMLElement => ("figure" in part ? methods : errors);

  function show(part: RunPart, awaited: readonly string[]): void {
    if ("figure" in part) showFigure(methods, part.figure);
    else showErrors(part.summary, awaited);
  }

  function clear(): void {
    preview.cancel();
    comparison.cancel();
    showFigure(ripple);
    showFigure(methods);
    showErrors({ rows: [], refusals: [] }, []);
    showWarnings([]);
    listener.onNoiseSets([]);
    for (const panel of panels) setBusy(panel, false);
  }

  function onProblem(message: string): void {
    clear();
    listener.onProblem(message);
  }

  function update(draft: Draft, view: View): void {
    const { scenario } = draft;
    const isNarrow = NARROW.matches;
    NARROW.onchange = () => NARROW.matches !== isNarrow && update(draft, view);
    if (!scenario) {
      clear();
      return;
    }
    draftWarnings = draft.warnings;
    for (const panel of panels) {
      setBusy(panel, true);
      panel.classList.remove("lacks-fit");
    }
    const request = { scenario, ...view, isNarrow };
    preview.request(request);
    comparison.request(request);
  }

  return update;
}

/** Fills one of the page's figures, or empties it. */
function showFigure(panel: HTMLElement, figure?: DrawnFigure, remark = ""): void {
  find(".drawing", panel).innerHTML = figure?.svg ?? "";
  find(".caption", panel).replaceChildren(prose(figure?.caption ?? ""));
  find(".remark", panel).replaceChildren(...(remark ? [prose(remark)] : []));
  const save = find("button", panel);
  save.hidden = find("details", panel).hidden = !figure;
  save.onclick = () => figure && download(`${figure.name}.svg`, figure.svg);
}

/** The table that `noisewave run` prints, with an empty row for each method still at work. */
function showErrors(
  { rows, refusals }: Pick<RunSummary, "rows" | "refusals">,
  awaited: readonly string[],
): void {
  const row = (heading: (string | Node)[], data: HTMLElement[]): HTMLElement =>
    element("tr", {}, element("th", { scope: "row" }, ...heading), ...data);
  const across = (content: string | Node): HTMLElement[] => [
    element("td", { colSpan: 5 }, content),
  ];
  find("#errors tbody").replaceChildren(
    ...rows.map(({ method, source, cells }) =>
      row(
        source === undefined ? [method] : [method, element("small", {}, `on ${source}`)],
        cells.map((text) => element("td", {}, text)),
      ),
    ),
    ...awaited.map((method) => row([method], across("Working…"))),
    ...refusals.map(({ method, reason }) =>
      row([method], across(folded(`Does not apply: ${reason}`))),
    ),
  );
}

/** Its first sentence, which opens to the rest. */
function folded(message: string): HTMLElement {
  const { short, detail } = splitWarning(message);
  if (!detail) return element("p", {}, prose(short));
  return element("details", {}, element("summary", {}, prose(short)), prose(detail));
}

function showWarnings(warnings: readonly string[]): void {
  const distinct = [...new Set(warnings)];
  find("#warnings").hidden = distinct.length === 0;
  find("#warnings summary").textContent = `${countOf(distinct.length, "warning")} about this bench`;
  find("#warnings ul").replaceChildren(...distinct.map((text) => element("li", {}, prose(text))));
}
