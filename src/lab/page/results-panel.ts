import type { Draft } from "../scenario/read-draft.js";
import type { NoiseSet } from "../types.js";
import type { RunPart } from "../worker/show-run.js";
import { find, setBusy } from "./dom.js";
import { showErrors, showWarnings } from "./errors-table.js";
import { showFigure } from "./figure-panel.js";
import { JobRunner } from "./job-runner.js";

interface ResultsListener {
  readonly onNoiseSets: (sets: readonly NoiseSet[]) => void;
  readonly onProblem: (message: string) => void;
}

/**
 * The two figures and the table. It returns the function that brings them up to date. One worker
 * keeps a preview without the fit in step with the sliders, while another makes the whole run.
 */
export function resultsPanel(
  scriptUrl: string,
  listener: ResultsListener,
): (draft: Draft, line: number) => void {
  const panels = ["#ripple", "#errors", "#warnings", "#methods"].map((id) => find(id));
  const [ripple, errors, warningList, methods] = panels;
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
      show(part, "whole");
      setBusy(panelOf(part), false);
      if ("figure" in part) return;
      showWarnings([...draftWarnings, ...part.summary.warnings]);
      setBusy(warningList, false);
      listener.onNoiseSets(part.summary.noiseSets);
    },
    onProblem,
  });

  const panelOf = (part: RunPart): HTMLElement => ("figure" in part ? methods : errors);

  function show(part: RunPart, extent: "preview" | "whole"): void {
    if ("figure" in part) showFigure(methods, part.figure);
    else showErrors(part.summary, extent === "preview" ? ["fit"] : []);
  }

  function clear(): void {
    preview.cancel();
    comparison.cancel();
    showFigure(ripple);
    showFigure(methods);
    showErrors({ comparisons: [], refusals: [] }, []);
    showWarnings([]);
    listener.onNoiseSets([]);
    for (const panel of panels) setBusy(panel, false);
  }

  function onProblem(message: string): void {
    clear();
    listener.onProblem(message);
  }

  return ({ scenario, warnings }, line) => {
    if (!scenario) return clear();
    draftWarnings = warnings;
    for (const panel of panels) {
      setBusy(panel, true);
      panel.classList.remove("lacks-fit");
    }
    preview.request({ scenario, line });
    comparison.request(scenario);
  };
}
