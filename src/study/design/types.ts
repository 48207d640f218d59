import type { Band, Method } from "../../extract/types.js";
import type { Line, Scenario } from "../../virtual-instruments/types.js";

/** What the workshop can make. Lengths are in metres at room temperature. */
export interface WorkshopLimits {
  readonly minLength?: number;
  readonly maxLength?: number;
  /** A line may come out longer or shorter by this much. */
  readonly tolerance?: number;
}

export interface DesignOptions extends WorkshopLimits {
  /** What the lines are cut from: a line whose name and length do not matter. */
  readonly stock: Line;
  /** For `envelope` and `three-line`: predict with the line's loss kept. */
  readonly correctLoss?: boolean;
  /** Monte Carlo trials for each length. By default 32, and fewer on a long sweep. */
  readonly trials?: number;
  /** Receives the share of the work that is done, from 0 to 1. */
  readonly onProgress?: (share: number) => void;
}

export interface OneLineOptions extends DesignOptions {
  readonly method: Exclude<Method, "three-line">;
}

export interface LineSetOptions extends DesignOptions {
  /** How many lines; by default 3. */
  readonly count?: number;
  readonly allowOpen?: boolean;
}

/** A row of the cutting sheet. */
export interface Cut {
  readonly line: Line;
  /** At room temperature. */
  readonly length: number;
  /** At the line's own temperature, as is all that follows. */
  readonly coldLength: number;
  /** Of the round trip. One over it is the period of the line's own ripple. */
  readonly delay: number;
  /** |Γ| at the band's start and at its stop. */
  readonly reflections: readonly [start: number, stop: number];
  /** The fewest sweep points that follow the ripple, and with which the method works. */
  readonly leastPoints: number;
}

/** The rms errors over all trials and unflagged rows, as a budget gives them. */
export interface PredictedErrors {
  readonly tbPercent: number;
  readonly tcPercent: number;
  readonly phiCDegrees: number;
}

export interface Prediction {
  /** Just one where nothing is random. */
  readonly trials: number;
  /** The share of all rows of all trials that is neither flagged nor refused. */
  readonly trustedShare: number;
  /** Absent where no row is trusted. */
  readonly errors?: PredictedErrors;
  /** Why there are no errors, where the method said so. */
  readonly refusal?: string;
}

export interface LengthPrediction extends Prediction {
  readonly length: number;
}

export type LengthLimit =
  | "min-length"
  | "max-length"
  | "cycles"
  | "sampling"
  | "loss"
  | "bandwidth"
  | "receiver-reflection"
  | "noise"
  | "oscillation"
  | "other";

/** One end of the range of lengths that are nearly as good as the best. */
export interface RangeEnd {
  readonly length: number;
  readonly limit: LengthLimit;
  /** The limit in words. */
  readonly reason: string;
}

interface DesignBase {
  /** As it was given, with its own lines. */
  readonly scenario: Scenario;
  readonly limits: WorkshopLimits;
  /** From the shortest to the longest. */
  readonly cuts: readonly Cut[];
  /** For the lines as designed, on the scenario's bench. */
  readonly prediction: Prediction;
  readonly notes: readonly string[];
  readonly warnings: readonly string[];
}

export interface OneLineDesign extends DesignBase {
  readonly method: OneLineOptions["method"];
  /** In rising order of length. It passes through `prediction`. */
  readonly curve: readonly LengthPrediction[];
  readonly shortest: RangeEnd;
  readonly longest: RangeEnd;
  /** The period of the ripple in Tns, to which the slope of φc adds. */
  readonly ripplePeriod: number;
}

/** The noise gain of a set of lines across the band. Infinity marks singular equations. */
export interface GainCurve {
  /** Fine enough for these lines, and with every peak among them. */
  readonly frequencies: Float64Array;
  readonly gains: Float64Array;
  readonly worst: number;
  /** Where the gain is so high that `three-line` flags the rows. */
  readonly blindBands: readonly Band[];
  /** The peak of each blind band. */
  readonly blindFrequencies: readonly number[];
}

export interface LineSetDesign extends DesignBase {
  readonly method: "three-line";
  readonly nominal: GainCurve;
  /** The worst case over the tolerance. Without one, it is `nominal`. */
  readonly withinTolerance: GainCurve;
  /** The gain above which rows are flagged. */
  readonly gainLimit: number;
  /** The scenario's own lines, where it has three or more. */
  readonly own?: { readonly curve: GainCurve; readonly prediction: Prediction };
}

export type Design = OneLineDesign | LineSetDesign;
