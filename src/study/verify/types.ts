import type { Method } from "../../extract/types.js";
import type { Measurement } from "../../rf/measurement.js";
import type { Scenario, Tolerances, Trial } from "../../virtual-instruments/types.js";

/** What is known of the code under test. It sets what that code is given, and what it is allowed. */
export interface ExtractorKind {
  /** Left out, any of the methods may pass. */
  readonly method?: Method;
  /** Whether it keeps the lines' loss and thermal noise, as `fit` always does. */
  readonly correctLoss?: boolean;
}

export interface VerifyOptions extends ExtractorKind {
  /** These win over the scenario's, which win over the defaults. */
  readonly tolerances?: Tolerances;
}

export interface VerifyCase {
  /** Unique in a run, and fit to name a folder. */
  readonly name: string;
  readonly scenario: Scenario;
}

/** One row for each frequency of the first source's noise trace, in kelvin and radians. */
export interface Answer {
  readonly frequencies: Float64Array;
  readonly tb: Float64Array;
  readonly tc: Float64Array;
  readonly phiC: Float64Array;
  /** Empty where the row can be trusted. */
  readonly flags: readonly string[];
}

export type Attempt = ({ readonly answer: Answer } | { readonly fault: string }) & {
  /** What the extractor printed. */
  readonly log?: string;
  /** The result table as the extractor wrote it. */
  readonly table?: string;
};

export type Extractor = (measurement: Measurement) => Attempt | Promise<Attempt>;

/** Rms errors, or the limits on them, in the units of `Tolerances`. */
export type WaveErrors = Required<Tolerances>;

/** What a bench lets a correct method reach. */
export interface Expectation {
  readonly tolerances: WaveErrors;
  /** False for a row that such a method cannot fix, whose error therefore does not count. */
  readonly judged: readonly boolean[];
}

export interface Verdict {
  /** Empty for a pass. */
  readonly causes: readonly string[];
  /** Over the rows that are judged and not flagged. Absent where there are none. */
  readonly errors?: WaveErrors;
  /** The share of all rows that have no flag. Absent where the rows could not be read. */
  readonly unflagged?: number;
}

export interface CaseResult extends VerifyCase, Expectation, Verdict {
  readonly trial: Trial;
  readonly attempt: Attempt;
}

/** A case as it is reported. */
export interface ReportedCase extends CaseResult {
  /** For a failure: the folder that holds its files, and the command that runs it again. */
  readonly kept?: { readonly folder: string; readonly replay: string };
}

export interface Verification {
  /** The method's name, or the outside command. */
  readonly subject: string;
  readonly cases: readonly ReportedCase[];
  readonly warnings: readonly string[];
}
