import type { Estimate, Method } from "../extract/types.js";
import type { TwoPort } from "../rf/network.js";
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

export interface MethodResult {
  readonly estimate: Estimate;
  readonly comparison: Comparison;
  /** The measured S-parameters with the estimate's noise, where all four were measured. */
  readonly twoPort?: TwoPort;
}

export interface Refusal {
  readonly method: Method;
  readonly reason: string;
}

/** A scenario taken from end to end. */
export interface Run {
  readonly scenario: Scenario;
  readonly simulation: Simulation;
  readonly results: readonly MethodResult[];
  /** The methods that could not apply. */
  readonly refusals: readonly Refusal[];
  /** Those of the bench, and of each method under its name. */
  readonly warnings: readonly string[];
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
