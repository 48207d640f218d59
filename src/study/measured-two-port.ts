import type { Estimate } from "../extract/types.js";
import type { Measurement } from "../rf/measurement.js";
import { isTwoPort, type TwoPort } from "../rf/network.js";
import { noiseBlockFromWaves } from "../rf/noise-block.js";

/**
 * The measured S-parameters with the estimate as their noise block. A Touchstone file cannot flag
 * a row, so flagged rows are left out. Undefined unless all four S-parameters and Ta are known.
 */
export function measuredTwoPort(
  { sParameters }: Measurement,
  { frequencies, waves, flags }: Estimate,
): TwoPort | undefined {
  if (!isTwoPort(sParameters) || !waves) return undefined;
  const noise = noiseBlockFromWaves(frequencies, waves, (index) => flags[index] === "");
  return noise && { ...sParameters, noise };
}
