import { extract } from "../extract/extract.js";
import type { Estimate, ExtractOptions, Method } from "../extract/types.js";
import { modelAmplifier } from "../model/model-amplifier.js";
import { withDrainTemperature } from "../model/with-drain-temperature.js";
import type { Measurement } from "../rf/measurement.js";
import { isTwoPort, type TwoPort } from "../rf/network.js";
import { noiseBlockFromWaves } from "../rf/noise-block.js";
import type { Scenario } from "../virtual-instruments/scenario.js";
import { driftRemediesOfEstimate } from "./drift-remedies.js";
import { fitDrainTemperature } from "./fit-drain-temperature.js";
import type { Extraction, Result } from "./types.js";
import { driftLeads, uncertaintyBudget } from "./uncertainty-budget.js";

export interface ExtractionOptions extends ExtractOptions {
  /** For a measurement that has no name of its own. */
  readonly title?: string;
  /** From reading its files. */
  readonly warnings?: readonly string[];
  /** Its amplifier is drawn beside the result. */
  readonly model?: Scenario;
  /** Finds the drain temperature at which `model` fits best. */
  readonly fitTd?: boolean;
}

/** All that the `extract` command finds. */
export function runExtraction(
  measurement: Measurement,
  method: Method,
  options: ExtractionOptions = {},
): Extraction {
  const { title = "Noise waves", warnings = [], model, fitTd, ...choices } = options;
  const result = resultOf(measurement, extract(measurement, method, choices));
  const { estimate, twoPort, budget } = result;
  const drainTemperature = model && fitTd ? fitDrainTemperature(estimate, model) : undefined;
  const design =
    model && drainTemperature
      ? withDrainTemperature(model.amplifier, drainTemperature.td)
      : model?.amplifier;
  const further = [
    drainTemperature?.describesAmplifier === false &&
      "No drain temperature brings the model near the measurement. So the fitted td means little; check the model's circuit.",
    !twoPort &&
      isTwoPort(measurement.sParameters) &&
      estimate.waves?.tb.some(Number.isFinite) &&
      "amplifier.s2p is not written, since no unflagged frequency has Tmin, Γopt and Rn.",
  ].filter((warning) => typeof warning === "string");
  return {
    ...result,
    driftRemedies: driftLeads(budget) ? driftRemediesOfEstimate(measurement, estimate) : undefined,
    title: measurement.name ?? title,
    measurement,
    model:
      model &&
      design &&
      modelAmplifier(design, estimate.frequencies, model.temperature, model.noiseLaw),
    drainTemperature,
    warnings: [...warnings, ...estimate.warnings, ...further],
  };
}

export function resultOf(measurement: Measurement, estimate: Estimate): Result {
  return {
    estimate,
    twoPort: measuredTwoPort(measurement, estimate),
    budget: uncertaintyBudget(estimate),
  };
}

/** A Touchstone file cannot flag a frequency, so those are left out of its noise block. */
function measuredTwoPort(
  { sParameters }: Measurement,
  { frequencies, waves, flags }: Estimate,
): TwoPort | undefined {
  if (!isTwoPort(sParameters) || !waves) return undefined;
  const noise = noiseBlockFromWaves(frequencies, waves, (index) => flags[index] === "");
  return noise && { ...sParameters, noise };
}
