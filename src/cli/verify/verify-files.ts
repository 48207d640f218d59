import { existsSync, lstatSync, readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import type { OutputFiles } from "../../formats/files.js";
import { measurementFiles } from "../../formats/measurement/measurement-files.js";
import { formatTruthTable } from "../../formats/table/result-table.js";
import { formatAnswer } from "../../formats/verify/answer-table.js";
import { failureLines } from "../../report/verify/case-text.js";
import type { ReportedCase } from "../../study/verify/types.js";
import { fileError } from "../file-error.js";

export const FAILURES = "failures";
export const JUNIT = "junit.xml";
export const REPORT = "report.html";
/** It also marks a folder as ours. */
const NOTE = "failure.txt";

/** A failure's files, by their paths in the output folder. */
export function failureFiles(failure: ReportedCase): OutputFiles {
  const { name, trial, attempt } = failure;
  const table = attempt.table ?? ("answer" in attempt ? formatAnswer(attempt.answer) : undefined);
  const files = [
    ...[...measurementFiles(trial.measurement)].map(([file, text]) => [
      `measurement/${file}`,
      text,
    ]),
    ["truth.csv", formatTruthTable(trial.truth)],
    [NOTE, `${failureLines(failure).join("\n")}\n`],
    ...(table === undefined ? [] : [["noise-waves.csv", table]]),
    ...(attempt.log ? [["output.txt", attempt.log]] : []),
  ];
  return new Map(files.map(([file, text]) => [`${FAILURES}/${name}/${file}`, text]));
}

/** An earlier run's files would pass for this one's, and would put their truth in reach. */
export function removeEarlierRun(out: string): void {
  const failures = join(out, FAILURES);
  try {
    // Other commands write a report.html too, but no junit.xml beside it.
    if (existsSync(join(out, JUNIT))) {
      for (const file of [JUNIT, REPORT]) rmSync(join(out, file), { force: true });
    }
    if (!lstatSync(failures, { throwIfNoEntry: false })?.isDirectory()) return;
    for (const name of readdirSync(failures)) {
      if (existsSync(join(failures, name, NOTE))) rmSync(join(failures, name), { recursive: true });
    }
  } catch (error) {
    throw fileError(error, out);
  }
}
