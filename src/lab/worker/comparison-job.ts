import { runScenario } from "../../study/run-scenario.js";
import type { Scenario } from "../../virtual-instruments/types.js";
import { type RunPart, showRun } from "./show-run.js";

/** What `noisewave run` finds. */
export function comparisonJob(scenario: Scenario): AsyncGenerator<RunPart> {
  return showRun(runScenario(scenario));
}
