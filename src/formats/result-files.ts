import type { Estimate } from "../extract/types.js";
import type { TwoPort } from "../rf/network.js";
import type { Trial } from "../virtual-instruments/types.js";
import type { OutputFiles } from "./files.js";
import { measurementFiles } from "./measurement/measurement-files.js";
import { formatEstimateTable, formatTruthTable } from "./table/result-table.js";
import { formatTouchstone } from "./touchstone/format-touchstone.js";

/** The measurement's files, and truth.csv. */
export function simulationFiles({ measurement, truth }: Trial): OutputFiles {
  return new Map([...measurementFiles(measurement), ["truth.csv", formatTruthTable(truth)]]);
}

/** noise-waves.csv, and amplifier.s2p where the estimate completes a two-port. */
export function estimateFiles(estimate: Estimate, twoPort?: TwoPort): OutputFiles {
  const files = new Map([["noise-waves.csv", formatEstimateTable(estimate)]]);
  if (twoPort) {
    const leftOut = estimate.frequencies.length - (twoPort.noise?.frequencies.length ?? 0);
    const comments = [
      `Measured S-parameters, with noise extracted by noisewave (${estimate.method})`,
      ...(leftOut > 0 ? [`${leftOut} noise rows are left out; noise-waves.csv says why`] : []),
    ];
    files.set("amplifier.s2p", formatTouchstone(twoPort, { comments }));
  }
  return files;
}
