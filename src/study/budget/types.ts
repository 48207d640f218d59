import type { ExtractOptions, Method } from "../../extract/types.js";
import type { Scenario } from "../../virtual-instruments/types.js";

// Errors are the estimate less the truth, in kelvin, radians and ohms. What is unknown is NaN.

export const BUDGET_QUANTITIES = ["ta", "tb", "tc", "phiC", "tmin", "rn"] as const;
export type BudgetQuantity = (typeof BUDGET_QUANTITIES)[number];
export type ByQuantity<T> = Readonly<Record<BudgetQuantity, T>>;

export interface BudgetOptions {
  readonly method: Method;
  readonly trials: number;
  /** Whether to run the ideal bench and each error source alone as well. By default, yes. */
  readonly breakdown?: boolean;
  readonly extractOptions?: ExtractOptions;
  readonly sweep?: {
    readonly axes: readonly SweepAxis[];
    /** One for each of the `sweepPoints`. */
    readonly scenarios: readonly Scenario[];
  };
  /** Counts the trials of the whole bench, the breakdown and the sweep together. */
  readonly onProgress?: (done: number, total: number) => void;
}

export interface SweepAxis {
  readonly key: string;
  /** As a scenario file would hold them, such as `80 mm`. */
  readonly values: readonly string[];
  /** Present where the values are all numbers in one unit. */
  readonly numeric?: { readonly unit: string; readonly values: readonly number[] };
}

/** Each combination of the axes' values, with the last axis running fastest. */
export function sweepPoints(axes: readonly SweepAxis[]): string[][] {
  return axes.reduce<string[][]>(
    (points, { values }) => points.flatMap((point) => values.map((value) => [...point, value])),
    [[]],
  );
}

/** One quantity's error over all trials and all unflagged frequencies. */
export interface BandError {
  /** The mean. */
  readonly bias: number;
  readonly rms: number;
  /** 100·rms(error)/rms(truth). NaN for φc. */
  readonly rmsPercent: number;
  /** The Monte Carlo's own, from the scatter between trials. */
  readonly standardErrors: {
    readonly bias: number;
    readonly rms: number;
    readonly rmsPercent: number;
  };
}

/** The trials of one bench. */
export interface Outcome {
  /** Those that were run: just one where nothing is random. */
  readonly trials: number;
  readonly refused: number;
  /** Why the first of those was refused. */
  readonly refusal?: string;
  /** Trials in which a line oscillated, and so gave no data. */
  readonly oscillated: number;
  /** Rows, summed over the trials that were not refused. */
  readonly unflaggedRows: number;
  readonly flaggedRows: Readonly<Record<string, number>>;
  /** Absent where no row of any trial is unflagged. */
  readonly errors?: ByQuantity<BandError>;
}

/** The rms error by which benches are compared: in per cent, or for φc in radians. */
export function headlineError({ errors }: Outcome, quantity: BudgetQuantity): number {
  return errors?.[quantity][quantity === "phiC" ? "rms" : "rmsPercent"] ?? Number.NaN;
}

/** One quantity's error at each frequency. */
export interface ErrorCurves {
  /** Of the amplifier with each of its distributions at the centre. */
  readonly truth: Float64Array;
  readonly bias: Float64Array;
  /** The standard deviation between trials. */
  readonly spread: Float64Array;
  readonly rms: Float64Array;
  /** The 2.5 % and 97.5 % points. */
  readonly low: Float64Array;
  readonly high: Float64Array;
  readonly standardErrors: Readonly<Record<"bias" | "spread" | "rms", Float64Array>>;
}

/** What the curves add to a `BandError`. */
export interface BandScatter {
  /** The rms over frequency of the bias, and of the spread. */
  readonly biasRms: number;
  readonly spread: number;
  /** 95 % of all errors lie between these. */
  readonly low: number;
  readonly high: number;
}

/** What one row of the breakdown adds to the square of the rms error. It may be negative. */
export interface Contribution {
  /** Its root, with its sign: in per cent, or for φc in radians. */
  readonly added: number;
  /** As a fraction of the total's square. */
  readonly share: number;
}

export interface SourceName {
  readonly key: string;
  readonly label: string;
}

export interface BreakdownRow extends Outcome {
  readonly contributions: ByQuantity<Contribution>;
}

export interface Breakdown {
  /** The method on the ideal bench. */
  readonly method: BreakdownRow;
  /** Each source alone, which includes the method's own error. Ranked by the error in Tb. */
  readonly sources: readonly (SourceName & BreakdownRow)[];
  /** What the total has beyond those. */
  readonly interaction: ByQuantity<Contribution>;
}

/** What a budget is of. */
export interface BudgetHeading {
  readonly name: string;
  readonly seed: number;
  readonly method: Method;
  readonly correctLoss: boolean;
  /** As asked for. */
  readonly trials: number;
  /** Those of the scenario's own bench. */
  readonly warnings: readonly string[];
}

export interface Budget extends BudgetHeading {
  /** The bench with all its errors. */
  readonly total: Outcome;
  readonly scatter: ByQuantity<BandScatter>;
  readonly frequencies: Float64Array;
  /** The trials that left each frequency unflagged. */
  readonly unflaggedTrials: Float64Array;
  readonly curves: ByQuantity<ErrorCurves>;
  readonly breakdown?: Breakdown;
  readonly sweep?: {
    readonly axes: readonly SweepAxis[];
    readonly points: readonly (Outcome & { readonly values: readonly string[] })[];
  };
  readonly allowances?: readonly Allowances[];
  /** The run was stopped, and holds what was finished. */
  readonly partial?: boolean;
  /** It holds only this part of the trials. */
  readonly shard?: ShardNumber;
}

/** The rms error to keep within: in per cent, or for φc in radians. */
export interface Target {
  readonly quantity: BudgetQuantity;
  readonly limit: number;
}

export interface Allowance extends SourceName {
  /** As `ErrorSource` has them. */
  readonly unit?: string;
  readonly size: number;
  /**
   * `reached`: the error meets the target at `factor`. `method-fails`: the method gives out there
   * first. `never-exceeded`: `factor` is the most that was tried. `unreachable`: it has no factor.
   */
  readonly verdict: "reached" | "method-fails" | "never-exceeded" | "unreachable";
  /** By which the source's error may be multiplied. */
  readonly factor: number;
  /** Its size then. */
  readonly allowedSize: number;
  /** The rms error then, in the target's unit. Where the target is unreachable, the method's own. */
  readonly error: number;
}

export interface Allowances {
  readonly target: Target;
  /** The tightest first. */
  readonly sources: readonly Allowance[];
}

/** `index` counts from 1. */
export interface ShardNumber {
  readonly index: number;
  readonly count: number;
}

/** How the errors at each frequency are binned. A cell is one quantity at one frequency. */
export interface CellLayout {
  readonly frequencies: Float64Array;
  /** These hold one value a cell, with all frequencies of Ta first, then those of Tb, and so on. */
  readonly truth: Float64Array;
  readonly centres: Float64Array;
  readonly widths: Float64Array;
}

export const HISTOGRAM_BINS = 128;

export interface CellSums {
  /** Fixed-point sums of the first four powers of (error − centre)/width. */
  readonly powers: Float64Array;
  readonly least: Float64Array;
  readonly most: Float64Array;
  readonly histograms: Uint32Array;
}

/** Sums over some trials of one bench. Tallies give the same result in whatever order they join. */
export interface Tally {
  trials: number;
  refused: number;
  firstRefusal?: { readonly trial: number; readonly reason: string };
  oscillated: number;
  readonly flaggedRows: Record<string, number>;
  /** In fixed point. */
  readonly band: Float64Array;
  /** Kept for the whole bench only. */
  readonly cells?: CellSums;
}

/** All that is needed to turn tallies into a budget. */
export interface BudgetOutline extends BudgetHeading {
  readonly layout: CellLayout;
  /** Absent without a breakdown. */
  readonly sources?: readonly SourceName[];
  readonly axes?: readonly SweepAxis[];
  /**
   * Whether each bench has anything random in it. They are in the order of the tallies: the whole
   * bench; with a breakdown, the ideal bench and each source; and then the sweep's points.
   */
  readonly random: readonly boolean[];
}

/** One bench and how to measure it. It is plain data, so it can be sent to a worker. */
export interface Study {
  readonly scenario: Scenario;
  readonly method: Method;
  readonly extractOptions?: ExtractOptions;
  readonly trials: number;
  /** Where the errors at each frequency are wanted. */
  readonly layout?: CellLayout;
}

/** Trials from `from` up to, but not including, `to`. */
export interface TrialRange {
  readonly from: number;
  readonly to: number;
}

/** Some of a budget's trials, to be joined with the others later. */
export interface Shard extends ShardNumber {
  readonly partial: boolean;
  /** The version of noisewave that ran it. */
  readonly release: string;
  /** Of the scenario as it was read, with its overrides and its Touchstone data. */
  readonly scenarioDigest: string;
  readonly outline: BudgetOutline;
  readonly tallies: readonly Tally[];
}
