import { attempt, NoisewaveError } from "../errors.js";
import { extract } from "../extract/extract.js";
import type { Estimate, ExtractOptions, Method } from "../extract/types.js";
import type { Scenario } from "../virtual-instruments/scenario.js";
import { simulate } from "../virtual-instruments/simulate.js";
import type { Simulation } from "../virtual-instruments/types.js";
import { compare } from "./compare.js";
import { driftRemediesOfScenario } from "./drift-remedies.js";
import { resultOf } from "./run-extraction.js";
import { simulationWarnings } from "./simulation-checks.js";
import type { MethodResult, Refusal, Run } from "./types.js";
import { driftLeads } from "./uncertainty-budget.js";

export interface RunOptions extends Pick<ExtractOptions, "correctLoss"> {
  /** By default all four. */
  readonly methods?: readonly Method[];
  /** Where drift leads the fit's uncertainty, find what would cancel it. That takes a few more fits. */
  readonly adviseOnDrift?: boolean;
}

/** Simulates the cooldowns, extracts by every method that applies, and compares with the truth. */
export function runScenario(scenario: Scenario, options: RunOptions = {}): Run {
  return runMethods(scenario, simulate(scenario), options);
}

/** The same, for cooldowns that are already made. */
export function runMethods(scenario: Scenario, simulation: Simulation, options: RunOptions): Run {
  const { methods = ["envelope", "three-line", "fit", "per-frequency"], correctLoss } = options;
  const { measurement, truth } = simulation;
  const estimates: Estimate[] = [];
  const refusals: Refusal[] = [];
  for (const method of methods) {
    const estimate = attempt(() => extract(measurement, method, { correctLoss }));
    if (estimate instanceof NoisewaveError) refusals.push({ method, reason: estimate.message });
    else estimates.push(estimate);
  }
  const fit = estimates.find(({ method }) => method === "fit");
  const results = estimates.map((estimate): MethodResult => {
    const result = {
      ...resultOf(measurement, estimate),
      comparison: compare(estimate, truth.waves),
    };
    if (estimate === fit) {
      const isWanted = options.adviseOnDrift && driftLeads(result.budget);
      return isWanted ? { ...result, driftRemedies: driftRemediesOfScenario(scenario) } : result;
    }
    if (!fit) return result;
    const flags = estimate.flags.map((flag, index) => flag || fit.flags[index]);
    return { ...result, fitAlongside: compare({ waves: fit.waves, flags }, truth.waves) };
  });
  const warnings = [
    ...simulationWarnings(simulation),
    ...results.flatMap(({ estimate }) =>
      estimate.warnings.map((warning) => `${estimate.method}: ${warning}`),
    ),
  ];
  return { scenario, simulation, results, refusals, warnings };
}
