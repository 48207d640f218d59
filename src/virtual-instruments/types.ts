import type { AmplifierDesign } from "../model/types.js";
import type { Uncertain } from "../numeric/distribution.js";
import type { Amplifier } from "../rf/amplifier.js";
import type { Measurement } from "../rf/measurement.js";

// Keys are those of the scenario file in camel case, and values are in SI units unless a comment
// says dB. An error that is left out is absent.

export interface Sweep {
  readonly start: number;
  readonly stop: number;
  readonly points: number;
}

/** A shorted or open line at the amplifier's input. */
export interface Line {
  readonly name: string;
  readonly length: Uncertain;
  readonly velocityFactor?: Uncertain;
  /** One way in dB/m at `lossAt`, growing as √f. */
  readonly loss?: Uncertain;
  readonly lossAt?: Uncertain;
  readonly termination?: "short" | "open";
  readonly temperature?: Uncertain;
}

/** The matched load's two set-points. */
export interface LoadSettings {
  readonly cold?: Uncertain;
  readonly hot?: Uncertain;
}

export interface ReceiverSettings {
  /** |ΓL|. */
  readonly reflection?: Uncertain;
  /** The round trip of that reflection. */
  readonly delay?: Uncertain;
  /** The relative standard deviation of one reading. */
  readonly jitter?: Uncertain;
}

export interface VnaSettings {
  /** The standard deviation of the real and of the imaginary part of a reading. */
  readonly traceNoise?: Uncertain;
}

export interface ControllerSettings {
  /** What the load's sensor reads, less the load's real temperature. */
  readonly sensorError?: Uncertain;
}

export interface BenchSettings {
  /** In dB: the gain in each line's cooldown relative to the matched load's. */
  readonly gainDrift?: Uncertain;
  readonly load?: LoadSettings;
  readonly receiver?: ReceiverSettings;
  readonly vna?: VnaSettings;
  readonly controller?: ControllerSettings;
}

/** The rms errors that `verify` allows: Tb and Tc as shares of their rms, and φc in radians. */
export interface Tolerances {
  readonly tb?: number;
  readonly tc?: number;
  readonly phiC?: number;
}

/** An amplifier and the bench that measures it. It is plain data, so it can be sent to a worker. */
export interface Scenario {
  readonly name: string;
  readonly seed: number;
  readonly sweep: Sweep;
  /** The physical temperature of every part that gives none of its own. */
  readonly temperature: number;
  readonly amplifier: AmplifierDesign;
  readonly lines: readonly Line[];
  readonly bench: BenchSettings;
  readonly tolerances?: Tolerances;
}

/** A line on which the amplifier would oscillate. It gives no data. */
export interface Oscillation {
  readonly line: string;
  readonly frequency: number;
}

/** The cooldowns of one trial. */
export interface Trial {
  readonly truth: Amplifier;
  readonly measurement: Measurement;
  readonly oscillations: readonly Oscillation[];
}

/** One stage's temperature against time, in seconds and kelvin. */
export interface TemperatureLog {
  readonly stage: "amplifier" | "load";
  readonly times: Float64Array;
  readonly setPoints: Float64Array;
  /** What the stage really was at, whatever its sensor read. */
  readonly temperatures: Float64Array;
  /** When the matched load's traces were taken. */
  readonly readingTimes: readonly number[];
}

export interface Simulation extends Trial {
  /** Empty where the scenario has no thermal model. */
  readonly temperatureLogs: readonly TemperatureLog[];
  readonly warnings: readonly string[];
}
