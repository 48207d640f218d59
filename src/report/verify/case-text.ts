import { formatWaveError, WAVES } from "../../rf/wave-errors.js";
import type { ReportedCase } from "../../study/verify/types.js";
import { countOf, UNKNOWN } from "../format-number.js";

export const hasFailed = ({ causes }: ReportedCase): boolean => causes.length > 0;

export function tally(cases: readonly ReportedCase[]): string {
  const failed = cases.filter(hasFailed).length;
  return `${countOf(cases.length, "case")}: ${cases.length - failed} passed, ${failed} failed.`;
}

function caseCells(each: ReportedCase): string[] {
  const { name, trial, errors, tolerances, unflagged } = each;
  return [
    name,
    String(trial.measurement.sources.length),
    ...WAVES.map(({ key }) => {
      const found = errors ? formatWaveError(key, errors[key]).replace(/ %|°/, "") : UNKNOWN;
      return `${found} / ${formatWaveError(key, tolerances[key])}`;
    }),
    unflagged === undefined ? UNKNOWN : `${Math.floor(100 * unflagged)} %`,
    hasFailed(each) ? "FAIL" : "pass",
  ];
}

/** A header, and a row for each case with each rms error beside its tolerance. */
export function caseTable(cases: readonly ReportedCase[]): string[][] {
  const header = ["case", "lines", ...WAVES.map(({ symbol }) => symbol), "unflagged", "result"];
  return [header, ...cases.map(caseCells)];
}

export function failureLines({ causes, kept }: ReportedCase): string[] {
  return [...causes, ...(kept ? [`Files: ${kept.folder}`, `Replay: ${kept.replay}`] : [])];
}
