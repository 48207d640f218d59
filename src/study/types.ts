import type { Estimate, Method } from "../extract/types.js";
import type { Scenario, Simulation } from "../virtual-instruments/types.js";

/** An estimate's error over its unflagged rows. Percentages are 100·rms(error)/rms(truth). */
export interface Comparison {
  readonly rows: number;
  readonly trustedRows: number;
  /** Absent where no row is trusted. */
  readonly errors?: {
    readonly taPercent: number;
    readonly tbPercent: number;
    readonly tcPercent: number;
    /** Of the complex correlation, Tc·exp(jφc). */
    readonly correlationPercent: number;
    /** The rms error of φc. */
    readonly phiCDegrees: number;
  };
}

/** A scenario taken from end to end. */
export interface Run {
  readonly scenario: Scenario;
  readonly simulation: Simulation;
  readonly results: readonly { readonly estimate: Estimate; readonly comparison: Comparison }[];
  /** The methods that could not apply. */
  readonly refusals: readonly { readonly method: Method; readonly reason: string }[];
}

/** The drain temperature at which a model fits an estimate best, in kelvin. */
export interface DrainTemperatureFit {
  readonly td: number;
  readonly uncertainty: number;
  /** False where even this td leaves the model far from the measurement, so that td means little. */
  readonly describesAmplifier?: boolean;
  /** Sentences on what the uncertainty covers, and on any misfit that remains. */
  readonly notes: readonly string[];
}
