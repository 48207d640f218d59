import { attempt, NoisewaveError } from "../errors.js";
import { extract } from "../extract/extract.js";
import type { ExtractOptions, Method } from "../extract/types.js";
import { simulate } from "../virtual-instruments/simulate.js";
import type { Scenario, Simulation } from "../virtual-instruments/types.js";
import { compare } from "./compare.js";
import { measuredTwoPort } from "./measured-two-port.js";
import { simulationWarnings } from "./simulation-checks.js";
import type { MethodResult, Refusal, Run } from "./types.js";

export interface RunOptions extends Pick<ExtractOptions, "correctLoss"> {
  /** By default all three. */
  readonly methods?: readonly Method[];
}

/** Simulates the cooldowns, extracts by every method that applies, and compares with the truth. */
export function runScenario(scenario: Scenario, options: RunOptions = {}): Run {
  return runMethods(scenario, simulate(scenario), options);
}

/** The same, for cooldowns that are already made. */
export function runMethods(scenario: Scenario, simulation: Simulation, options: RunOptions): Run {
  const { methods = ["envelope", "three-line", "fit"], correctLoss } = options;
  const { measurement, truth } = simulation;
  const results: MethodResult[] = [];
  const refusals: Refusal[] = [];
  for (const method of methods) {
    const estimate = attempt(() => extract(measurement, method, { correctLoss }));
    if (estimate instanceof NoisewaveError) refusals.push({ method, reason: estimate.message });
    else {
      const comparison = compare(estimate, truth.waves);
      results.push({ estimate, comparison, twoPort: measuredTwoPort(measurement, estimate) });
    }
  }
  const warnings = [
    ...simulationWarnings(simulation),
    ...results.flatMap(({ estimate }) =>
      estimate.warnings.map((warning) => `${estimate.method}: ${warning}`),
    ),
  ];
  return { scenario, simulation, results, refusals, warnings };
}
