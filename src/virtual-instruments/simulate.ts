import { benchWarnings } from "./bench-warnings.js";
import { assembleBench } from "./prepare-bench.js";
import type { Scenario } from "./scenario.js";
import type { Simulation } from "./types.js";

/** The scenario's cooldowns: trial 0 of its bench. */
export function simulate(scenario: Scenario): Simulation {
  const run = assembleBench(scenario)(0);
  const { amplifier, load } = run.temperatures;
  return {
    ...run.trial,
    // The bench keeps these two for the next scenario, and the caller may change its own.
    truth: structuredClone(run.trial.truth),
    temperatureLogs: structuredClone([amplifier.log, load.log].filter((log) => log !== undefined)),
    warnings: benchWarnings(scenario, run),
  };
}
