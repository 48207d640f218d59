import type { Method } from "../../extract/types.js";
import type { Scenario } from "../../virtual-instruments/types.js";
import { find } from "./dom.js";
import { JobRunner } from "./job-runner.js";
import { showFailure, showReport, showStatus } from "./report-view.js";

/** It returns the function to call with each new scenario. */
export function budgetPanel(scriptUrl: string): (scenario?: Scenario) => void {
  const button = find<HTMLButtonElement>("#budget-run");
  const progress = find<HTMLProgressElement>("#budget-progress");
  const result = find("#budget-result");
  let scenario: Scenario | undefined;

  const runner = new JobRunner(scriptUrl, "budget", {
    onProgress(share) {
      progress.value = share;
    },
    onResult(files) {
      setRunning(false);
      showReport(result, files, "budget.zip");
    },
    onProblem(message) {
      setRunning(false);
      showFailure(result, message);
    },
  });

  function setRunning(isRunning: boolean): void {
    progress.hidden = !isRunning;
    progress.removeAttribute("value");
    button.textContent = isRunning ? "Stop" : "Run the budget";
  }

  function withdraw(reason: string): void {
    runner.stop();
    setRunning(false);
    if (result.hasChildNodes()) showStatus(result, reason);
  }

  button.onclick = () => {
    if (!progress.hidden || !scenario) return withdraw("Stopped.");
    setRunning(true);
    showStatus(result, "Running…");
    runner.request({
      scenario,
      method: find<HTMLSelectElement>("#budget-method").value as Method,
      trials: find<HTMLInputElement>("#budget-trials").valueAsNumber,
      breakdown: find<HTMLInputElement>("#budget-breakdown").checked,
    });
  };
  find("#budget .fields").onchange = () => withdraw("The settings have changed. Run it again.");

  return (changed) => {
    scenario = changed;
    button.disabled = !scenario;
    withdraw("The scenario has changed. Run the budget again.");
  };
}
