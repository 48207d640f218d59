import type { Flag } from "../../extract/types.js";
import { amplitudeFromDb } from "../../numeric/decibel.js";
import { type NoiseWaveArrays, noiseTemperatureRange, noiseWavesAt } from "../../rf/noise-waves.js";

/** The noise temperature's extremes over the phase of a source. A flagged row holds NaN. */
export interface MismatchCase {
  /** In dB. */
  readonly returnLoss: number;
  readonly best: Float64Array;
  readonly worst: Float64Array;
}

const RETURN_LOSSES = [Infinity, 20, 10, 6];

export function mismatchCases(waves: NoiseWaveArrays, flags: readonly Flag[]): MismatchCase[] {
  return RETURN_LOSSES.map((returnLoss) => {
    const magnitude = amplitudeFromDb(-returnLoss);
    const best = new Float64Array(waves.ta.length).fill(Number.NaN);
    const worst = best.slice();
    for (let index = 0; index < best.length; index++) {
      if (flags[index]) continue;
      const range = noiseTemperatureRange(noiseWavesAt(waves, index), magnitude);
      best[index] = range.best;
      worst[index] = range.worst;
    }
    return { returnLoss, best, worst };
  });
}
