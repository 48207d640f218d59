import type { OutputFiles } from "../../formats/files.js";
import { estimateFiles, simulationFiles } from "../../formats/result-files.js";
import { runReport } from "../../report/run-report.js";
import { measuredTwoPort } from "../../study/measured-two-port.js";
import { runScenario } from "../../study/run-scenario.js";
import type { Scenario } from "../../virtual-instruments/types.js";

/** The files that `noisewave run` writes. */
export async function* runFilesJob(scenario: Scenario): AsyncGenerator<OutputFiles> {
  const run = runScenario(scenario);
  const byMethod = run.results.flatMap(({ estimate }) =>
    [...estimateFiles(estimate, measuredTwoPort(run.simulation.measurement, estimate))].map(
      ([name, text]) => [`${estimate.method}/${name}`, text] as const,
    ),
  );
  yield new Map([...simulationFiles(run.simulation), ...(await runReport(run)), ...byMethod]);
}
