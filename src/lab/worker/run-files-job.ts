import type { OutputFiles } from "../../formats/files.js";
import { runFiles } from "../../formats/run-files.js";
import { runReport } from "../../report/run-report.js";
import { runScenario } from "../../study/run-scenario.js";
import type { Scenario } from "../../virtual-instruments/types.js";

/** The files that `noisewave run` writes. */
export async function* runFilesJob(scenario: Scenario): AsyncGenerator<OutputFiles> {
  const run = runScenario(scenario);
  yield new Map([...runFiles(run), ...(await runReport(run))]);
}
