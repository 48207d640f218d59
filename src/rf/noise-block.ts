import type { NoiseBlock } from "./network.js";
import { type NoiseParameters, parametersFromWaves } from "./noise-parameters.js";
import { type NoiseWaveArrays, noiseWavesAt } from "./noise-waves.js";

/** The rows that `keep` accepts and that have noise parameters. Undefined where none is left. */
export function noiseBlockFromWaves(
  frequencies: Float64Array,
  waves: NoiseWaveArrays,
  keep: (index: number) => boolean = () => true,
): NoiseBlock | undefined {
  const kept: number[] = [];
  const parameters: NoiseParameters[] = [];
  frequencies.forEach((frequency, index) => {
    const here = keep(index) ? parametersFromWaves(noiseWavesAt(waves, index)) : undefined;
    if (!here) return;
    kept.push(frequency);
    parameters.push(here);
  });
  return kept.length > 0 ? { frequencies: Float64Array.from(kept), parameters } : undefined;
}
