import type { Network, OnePort } from "./network.js";

/** What a lab knows after its cooldowns. Each part may have a frequency grid of its own. */
export interface Measurement {
  readonly sParameters: Network;
  /** May be absent where the sources are at two or more temperatures. */
  readonly matched?: MatchedResult;
  readonly sources: readonly Source[];
  /** `unknown` where the readings carry an offset, as a three-position switch leaves. */
  readonly powerOffset?: "unknown";
}

/** Gain and noise temperature with a matched load at the input. */
export interface MatchedResult {
  readonly frequencies: Float64Array;
  /** G, as a power ratio. */
  readonly gain: Float64Array;
  /** In kelvin. */
  readonly ta: Float64Array;
  /** The file that it came from, for messages. */
  readonly file?: string;
}

/** One termination at the amplifier's input, such as a shorted line. */
export interface Source {
  readonly name: string;
  /** Its physical temperature, in kelvin. */
  readonly temperature: number;
  readonly reflection: OnePort;
  readonly noise: NoiseTrace;
}

/** The noise that leaves the amplifier's output. */
export interface NoiseTrace {
  readonly frequencies: Float64Array;
  readonly power: Float64Array;
  /** `kelvin` for Tout; `arbitrary` for readings in any linear unit. */
  readonly unit: "kelvin" | "arbitrary";
  /** The file that it came from, for messages. */
  readonly file?: string;
}
