import type { Method } from "../../extract/types.js";
import { LIMITS } from "../../limits.js";
import type { Scenario } from "../../virtual-instruments/scenario.js";
import { typedWholeNumber } from "../typed-quantity.js";
import { find, showFailure, showReport, showStatus } from "./dom.js";
import { choice, optionBox } from "./inputs.js";
import { JobRunner } from "./job-runner.js";

/** It returns the function to call with each new scenario. */
export function budgetPanel(scriptUrl: string): (scenario?: Scenario) => void {
  const [run, stop] = ["#budget-run", "#budget-stop"].map((id) => find<HTMLButtonElement>(id));
  const progress = find<HTMLProgressElement>("#budget-progress");
  const result = find("#budget-result");
  const onChange = (): void => withdraw("The settings have changed. Run it again.");
  const method = choice<HTMLSelectElement>("budget-method", onChange);
  const breakdown = choice<HTMLInputElement>("budget-breakdown", onChange);
  const correctLoss = choice<HTMLInputElement>("budget-correct-loss", onChange);
  const trials = optionBox(
    "budget-trials",
    (typed) => typedWholeNumber(typed, LIMITS.trials),
    onChange,
  );
  let scenario: Scenario | undefined;

  const runner = new JobRunner(scriptUrl, "budget", {
    onProgress(fraction) {
      progress.value = fraction;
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
    progress.hidden = stop.hidden = !isRunning;
    progress.removeAttribute("value");
  }

  function withdraw(reason: string): void {
    runner.stop();
    setRunning(false);
    if (result.hasChildNodes()) showStatus(result, reason);
  }

  stop.onclick = () => withdraw("Stopped.");
  run.onclick = () => {
    if (!scenario) return;
    runner.stop();
    setRunning(true);
    showStatus(result, "Running…");
    runner.request({
      scenario,
      method: method.value as Method,
      trials: trials(),
      breakdown: breakdown.checked,
      extractOptions: { correctLoss: correctLoss.checked },
    });
  };

  return (changed) => {
    scenario = changed;
    run.disabled = !scenario;
    withdraw("The scenario has changed. Run the budget again.");
  };
}
