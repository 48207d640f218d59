import type { Network, NoiseBlock, TwoPort } from "./network.js";
import { isTwoPort } from "./network.js";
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

interface FlaggedWaves {
  readonly frequencies: Float64Array;
  readonly waves?: NoiseWaveArrays;
  readonly flags: readonly string[];
}

/** Whether `withNoise` gives a two-port. It builds none, since a long noise block is large. */
export const hasNoiseBlock = (network: Network, { waves, flags }: FlaggedWaves): boolean =>
  isTwoPort(network) &&
  flags.some((flag, index) => !flag && waves && parametersFromWaves(noiseWavesAt(waves, index)));

/** The S-parameters with this noise. A Touchstone file has no flags, so flagged points are left out. */
export function withNoise(
  network: Network,
  { frequencies, waves, flags }: FlaggedWaves,
): TwoPort | undefined {
  if (!isTwoPort(network) || !waves) return undefined;
  const noise = noiseBlockFromWaves(frequencies, waves, (index) => !flags[index]);
  return noise && { ...network, noise };
}
