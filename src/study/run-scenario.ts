import { NoisewaveError } from "../errors.js";
import { extract } from "../extract/extract.js";
import type { ExtractOptions, Method } from "../extract/types.js";
import { simulate } from "../virtual-instruments/simulate.js";
import type { Scenario } from "../virtual-instruments/types.js";
import { compare } from "./compare.js";
import type { Run } from "./types.js";

const METHODS: readonly Method[] = ["envelope", "three-line", "fit"];

/** Simulates the cooldowns, extracts by every method that applies, and compares with the truth. */
export function runScenario(
  scenario: Scenario,
  options: Pick<ExtractOptions, "correctLoss"> = {},
): Run {
  const simulation = simulate(scenario);
  const results: Run["results"][number][] = [];
  const refusals: Run["refusals"][number][] = [];
  for (const method of METHODS) {
    try {
      // The fit always keeps the loss.
      const estimate = extract(simulation.measurement, method, method === "fit" ? {} : options);
      const { waves, flags } = estimate;
      if (waves)
        results.push({ estimate, comparison: compare({ waves, flags }, simulation.truth.waves) });
    } catch (error) {
      if (!(error instanceof NoisewaveError)) throw error;
      refusals.push({ method, reason: error.message });
    }
  }
  return { scenario, simulation, results, refusals };
}
