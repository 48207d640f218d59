import type { Flag } from "../extract/types.js";
import type { NoiseWaveArrays } from "../rf/noise-waves.js";

/** What the build makes of the page's and the worker's source. */
export interface LabBundle {
  readonly page: string;
  /** SHA-256 in base 64. The content security policy lets no other script run. */
  readonly pageDigest: string;
  readonly worker: string;
  readonly notices: string;
}

export interface Preset {
  readonly label: string;
  /** What messages and the download call it. */
  readonly file: string;
  readonly text: string;
  /** The text of each file that the scenario names, by its path there. */
  readonly files: readonly (readonly [path: string, text: string])[];
}

/** What the page reads from its own markup. It opens with the first preset. */
export interface LabSetup {
  readonly presets: readonly Preset[];
  readonly worker: string;
}

export interface DrawnFigure {
  readonly name: string;
  readonly caption: string;
  readonly svg: string;
}

/** Noise waves for the Smith chart. A model has no flags. */
export interface NoiseSet {
  readonly label: string;
  readonly frequencies: Float64Array;
  readonly waves: NoiseWaveArrays;
  readonly flags?: readonly Flag[];
}
