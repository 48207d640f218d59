import { assembleBench } from "./bench.js";
import { benchWarnings } from "./bench-warnings.js";
import type { Scenario, Simulation } from "./types.js";

/** The scenario's cooldowns: trial 0 of its bench. */
export function simulate(scenario: Scenario): Simulation {
  const run = assembleBench(scenario)(0);
  const { amplifier, load } = run.temperatures;
  return {
    ...run.trial,
    temperatureLogs: [amplifier.log, load.log].filter((log) => log !== undefined),
    warnings: benchWarnings(scenario, run),
  };
}
