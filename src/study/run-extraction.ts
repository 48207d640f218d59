import { extract } from "../extract/extract.js";
import type { ExtractOptions, Method } from "../extract/types.js";
import { modelAmplifier } from "../model/model-amplifier.js";
import { withDrainTemperature } from "../model/parts.js";
import type { Measurement } from "../rf/measurement.js";
import { isTwoPort } from "../rf/network.js";
import { noiseRowsOf } from "../rf/noise-block.js";
import type { Scenario } from "../virtual-instruments/scenario.js";
import { driftRemediesOfEstimate } from "./drift-remedies.js";
import { fitDrainTemperature } from "./fit-drain-temperature.js";
import type { Extraction } from "./types.js";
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
  const estimate = extract(measurement, method, choices);
  const budget = uncertaintyBudget(estimate);
  const drainTemperature = model && fitTd ? fitDrainTemperature(estimate, model) : undefined;
  const design =
    model && drainTemperature
      ? withDrainTemperature(model.amplifier, drainTemperature.td)
      : model?.amplifier;
  const further = [
    drainTemperature?.describesAmplifier === false &&
      "No drain temperature brings the model near the measurement. So the fitted td means little; check the model's circuit.",

    isTwoPort(measurement.sParameters) &&
      estimate.waves?.tb.some(Number.isFinite) &&
      !noiseRowsOf(estimate) &&
      "amplifier.s2p is not written, since no unflagged frequency has Tmin, Γopt and Rn.",
  ].filter((warning) => typeof warning === "string");
  return {
    estimate,
    budget,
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
