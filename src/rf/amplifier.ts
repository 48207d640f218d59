import type { TwoPort } from "./network.js";
import type { NoiseWaveArrays } from "./noise-waves.js";

/** An amplifier as it truly is: S-parameters and noise waves on one grid. */
export interface Amplifier extends TwoPort {
  readonly waves: NoiseWaveArrays;
}
