import { complexArray } from "../../numeric/complex-array.js";
import type { Measurement } from "../../rf/measurement.js";
import { resampleReflection } from "../../rf/resample.js";
import type { ResultRows } from "../result-rows.js";
import { sharedRangeNotes } from "../shared-range.js";
import type { Estimate, Method, SourceView, TrialExtractor } from "../types.js";
import { fillTns, type MatchedSource } from "./line-equations.js";

/** One of the paper's methods, made ready on a first measurement. */
export interface PaperMethod {
  readonly rows: ResultRows;
  readonly run: TrialExtractor;
  /** What the method saw and chose. Call it just after `run` on the first measurement. */
  readonly describe: () => Pick<Estimate, "sources" | "notes" | "warnings">;
}

/** The result of a trial on the first measurement, with the diagnostics that trials skip. */
export function fullEstimate(
  measurement: Measurement,
  method: Method,
  { rows, run, describe }: PaperMethod,
): Estimate {
  const { waves, flags } = run(measurement);
  const { sources, notes, warnings } = describe();
  const { frequencies } = measurement.sources[0].noise;
  const shared = resampleReflection(measurement.sParameters, rows.frequencies);
  const s11 = complexArray(frequencies.length);
  s11.re.fill(Number.NaN).set(shared.re, rows.offset);
  s11.im.fill(Number.NaN).set(shared.im, rows.offset);
  return {
    method,
    frequencies,
    flags,
    s11,
    waves,
    sources,
    notes: [...sharedRangeNotes(measurement), ...notes],
    warnings: flags.includes("") ? warnings : [...warnings, NOTHING_TRUSTED],
  };
}

const NOTHING_TRUSTED =
  "Every frequency is flagged, so no value can be trusted; check that each file belongs to its source, and try the fit.";

export function sourceView(source: MatchedSource): SourceView {
  const { name, frequencies, excluded } = source;
  const tns = new Float64Array(frequencies.length);
  fillTns(tns, source);
  return { name, frequencies, tns, rejected: excluded };
}
