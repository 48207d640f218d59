import type { Estimate } from "../extract/types.js";
import { modelAmplifier } from "../model/model-amplifier.js";
import { withDrainTemperature } from "../model/with-drain-temperature.js";
import type { Amplifier } from "../rf/amplifier.js";
import type { Scenario } from "../virtual-instruments/types.js";
import { fitDrainTemperature } from "./fit-drain-temperature.js";
import type { DrainTemperatureFit } from "./types.js";

export interface ModelBeside {
  readonly model: Amplifier;
  readonly drainTemperature?: DrainTemperatureFit;
}

/** A scenario's amplifier at an estimate's frequencies: as written, or with its td fitted. */
export function modelBeside(
  estimate: Estimate,
  scenario: Scenario,
  { fitTd = false } = {},
): ModelBeside {
  const drainTemperature = fitTd ? fitDrainTemperature(estimate, scenario) : undefined;
  const design = drainTemperature
    ? withDrainTemperature(scenario.amplifier, drainTemperature.td)
    : scenario.amplifier;
  return {
    model: modelAmplifier(design, estimate.frequencies, scenario.temperature),
    drainTemperature,
  };
}
