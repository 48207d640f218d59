import { prepareBench } from "./prepare-bench.js";
import type { Scenario, Simulation } from "./types.js";

/** The scenario's cooldowns: trial 0 of its bench. */
export function simulate(scenario: Scenario): Simulation {
  return { ...prepareBench(scenario)(0), temperatureLogs: [], warnings: [] };
}
