import type { KnownNoise } from "../study/mismatch/common-grid.js";

/** What the build makes of the page's and the worker's source. */
export interface LabBundle {
  readonly page: string;
  /** SHA-256 in base 64. The content security policy lets no other script run. */
  readonly pageDigest: string;
  readonly worker: string;
  readonly notices: string;
}

export interface ScenarioText {
  /** What messages and the download call it. */
  readonly file: string;
  readonly text: string;
  /** The text of each file that the scenario may name, by its path there. */
  readonly files: readonly (readonly [path: string, text: string])[];
}

export interface Preset extends ScenarioText {
  readonly label: string;
  /** Of the text and the files. It tells whether edits were made to this very preset. */
  readonly digest: string;
}

/** What the page reads from its own markup. It opens with the first preset. */
export interface LabSetup {
  readonly presets: readonly Preset[];
  readonly worker: string;
}

/** Noise waves for the Smith chart, under the name by which it offers them. */
export type NoiseSet = KnownNoise;
