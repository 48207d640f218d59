import type { Draft } from "../scenario/read-draft.js";
import type { NoiseSet } from "../types.js";
import { find, setBusy } from "./dom.js";
import { showErrors } from "./errors-table.js";
import { showFigure } from "./figure-panel.js";
import { JobRunner } from "./job-runner.js";

interface ResultsListener {
  readonly onNoiseSets: (sets: readonly NoiseSet[], isCurrent: boolean) => void;
  readonly onProblem: (message: string) => void;
}

/** The two figures and the table. It returns the function that brings them up to date. */
export function resultsPanel(
  scriptUrl: string,
  listener: ResultsListener,
): (draft: Draft, line: number) => void {
  const panels = ["#ripple", "#errors", "#warnings", "#methods"].map((id) => find(id));
  const [ripple, errors, warningList, methods] = panels;
  let draftWarnings: readonly string[] = [];

  const readings = new JobRunner(scriptUrl, "readings", {
    onResult({ figure, remark }, isCurrent) {
      showFigure(ripple, figure, remark);
      setBusy(ripple, !isCurrent);
    },
    onProblem,
  });
  const comparison = new JobRunner(scriptUrl, "comparison", {
    onResult(result, isCurrent) {
      if ("figure" in result) showFigure(methods, result.figure);
      else {
        showErrors(result.summary, [...draftWarnings, ...result.summary.warnings]);
        listener.onNoiseSets(result.summary.noiseSets, isCurrent);
      }
      for (const panel of "figure" in result ? [methods] : [errors, warningList]) {
        setBusy(panel, !isCurrent);
      }
    },
    onProblem,
  });

  function clear(): void {
    readings.cancel();
    comparison.cancel();
    showFigure(ripple);
    showFigure(methods);
    showErrors(undefined, []);
    listener.onNoiseSets([], true);
    for (const panel of panels) setBusy(panel, false);
  }

  function onProblem(message: string): void {
    clear();
    listener.onProblem(message);
  }

  return ({ scenario, warnings }, line) => {
    if (!scenario) return clear();
    draftWarnings = warnings;
    for (const panel of panels) setBusy(panel, true);
    readings.request({ scenario, line });
    comparison.request(scenario);
  };
}
