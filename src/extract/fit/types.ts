import type { SplineGrid } from "../../numeric/b-spline.js";
import type { Skyline } from "../../numeric/skyline.js";
import type { Band } from "../types.js";

/** What the measurement leaves open beside the noise waves. */
export type Unknowns = "waves" | "gain" | "gain-and-offset";

/** Curves of one group share their smoothing. */
export type Group = "waves" | "ta" | "gain";

/** The gain and Ta may ripple far faster than the other waves, so they have knots of their own. */
export interface Spans {
  readonly waves: number;
  readonly background: number;
}

/** The penalty's weight for each group, relative to what the readings tell of one coefficient. */
export type Smoothing = Readonly<Partial<Record<Group, number>>>;

/** A series of readings. */
export interface Trace {
  readonly frequencies: Float64Array;
  /** 1 for a reading that is a number other than 0, and lies in no excluded band. */
  readonly usable: Uint8Array;
  /** Whether it bears on the curves that are wanted, as a matched source hardly does. */
  readonly telling: boolean;
  /** A factor near 1 on each reading's weight. */
  readonly emphasis?: Float64Array;
  /** Whether an unknown gain rests on it, so that the others cannot outvote it. */
  readonly anchorsGain?: boolean;
}

/** One equation for each reading, in kelvin: target = Σ columns[c]·curve[c]. */
export interface Equations {
  readonly target: Float64Array;
  readonly columns: readonly Float64Array[];
  /** The whole noise at the input that the reading stands for. */
  readonly level: Float64Array;
}

/** Readings as linear equations in smooth curves. */
export interface Problem {
  readonly band: Band;
  /** The group of each curve. */
  readonly groups: readonly Group[];
  readonly traces: readonly Trace[];
  /** Those of each trace. */
  readonly equations: readonly Equations[];
  /** In seconds. The correlation's two curves are fitted with this delay taken out. */
  readonly delay: number;
  /** The rms share by which the solution that led here moved the gain. */
  readonly gainChange: number;
  /** The same readings, linearised about a solution. */
  relinearise(solution: Solution): Problem;
}

/** The splines of a problem, and where their coefficients stand in its normal equations. */
export interface SplineSpace {
  readonly band: Band;
  readonly groups: readonly Group[];
  readonly spans: Spans;
  /** For each curve, the row of each coefficient. */
  readonly rows: readonly Int32Array[];
  /** For each row, the first column that it overlaps. */
  readonly first: Int32Array;
  /** For each trace, the basis of each curve. */
  readonly bases: readonly (readonly SplineGrid[])[];
}

export interface Solution {
  readonly space: SplineSpace;
  readonly smoothing: Smoothing;
  /** The Cholesky factor of the inverse of the coefficients' posterior covariance. */
  readonly factor: Skyline;
  /** Those of each curve. */
  readonly coefficients: readonly Float64Array[];
}

/** What a trace's residuals tell of its errors. Variances are in K². */
export interface TraceNoise {
  /** 1 for a usable reading that is no outlier. */
  readonly kept: Uint8Array;
  /** The variance of each reading's independent noise. */
  readonly white: Float64Array;
  /** The variance of white noise that would harm a smooth curve as the residuals' structure does. */
  readonly misfit: number;
}

export interface Fit {
  readonly problem: Problem;
  readonly solution: Solution;
  /** Those of each trace, as are the two below. */
  readonly weights: readonly Float64Array[];
  readonly residuals: readonly Float64Array[];
  readonly noise: readonly TraceNoise[];
}
