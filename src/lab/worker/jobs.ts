import type { ExtractOptions, Method } from "../../extract/types.js";
import { budgetFiles } from "../../formats/budget/budget-files.js";
import { decodeText } from "../../formats/decode-text.js";
import { type NamedFile, type OutputFiles, wholeFiles } from "../../formats/files.js";
import { parseMeasurement } from "../../formats/measurement/parse-measurement.js";
import { readReflection } from "../../formats/measurement/read-network.js";
import { outputFiles } from "../../outputs.js";
import { budgetReport } from "../../report/budget/budget-report.js";
import { runBudget } from "../../study/budget/run-budget.js";
import type { BudgetOptions } from "../../study/budget/types.js";
import { runMismatch } from "../../study/mismatch/run-mismatch.js";
import type { SourceCost } from "../../study/mismatch/types.js";
import { runExtraction } from "../../study/run-extraction.js";
import type { Scenario } from "../../virtual-instruments/scenario.js";
import { baseName, folderOf } from "../held-files.js";
import type { NoiseSet } from "../types.js";
import { comparisonJob, noiseSet, previewJob, runFilesJob } from "./run-jobs.js";

/** What a worker can do. A job yields each part of its result as soon as it has it. */
export const JOBS = {
  preview: previewJob,
  comparison: comparisonJob,
  runFiles: runFilesJob,
  budget: budgetJob,
  extraction: extractionJob,
  mismatch: mismatchJob,
};

export type JobName = keyof typeof JOBS;
export type JobInput<Name extends JobName> = Parameters<(typeof JOBS)[Name]>[0];
export type JobResult<Name extends JobName> =
  ReturnType<(typeof JOBS)[Name]> extends AsyncGenerator<infer Result> ? Result : never;

export type Reply<Result> =
  | { readonly fraction: number }
  | { readonly result: Result }
  | { readonly problem: string }
  | { readonly done: true };

/** What `noisewave budget` writes. */
async function* budgetJob(
  { scenario, ...options }: { scenario: Scenario } & Omit<BudgetOptions, "onProgress">,
  reportFraction: (fraction: number) => void,
): AsyncGenerator<OutputFiles> {
  const onProgress = (done: number, total: number): void => reportFraction(done / total);
  const budget = runBudget(scenario, { ...options, onProgress });
  yield new Map([...budgetFiles(budget), ...(await budgetReport(budget))]);
}

/** What `noisewave extract` writes. `files` holds each file by its path in the manifest. */
async function* extractionJob(input: {
  readonly manifest: NamedFile;
  readonly files: ReadonlyMap<string, NamedFile>;
  readonly method: Method;
  readonly options: ExtractOptions;
}): AsyncGenerator<{ readonly files: OutputFiles; readonly noiseSet?: NoiseSet }> {
  const warnings: string[] = [];
  const warn = (warning: string): void => void warnings.push(warning);
  const file = input.manifest.name;
  const text = decodeText(input.manifest.bytes, (message) => warn(`${file}: ${message}`));
  const readFile = (path: string): NamedFile => input.files.get(path) as NamedFile;
  const measurement = parseMeasurement(text, { file, readFile, warn });
  // Manifests mostly have the same name, so their folder's says more.
  const title = baseName(folderOf(file).slice(0, -1)) || file;
  const extraction = runExtraction(measurement, input.method, {
    ...input.options,
    title,
    warnings,
  });
  yield {
    files: wholeFiles(await outputFiles(extraction)),
    noiseSet: noiseSet("my measurement", extraction.estimate, measurement.sParameters),
  };
}

/** The noise on a source's file, and then what `noisewave mismatch` writes. */
async function* mismatchJob(input: {
  readonly set: NoiseSet;
  readonly file: NamedFile;
}): AsyncGenerator<{ readonly cost: SourceCost } | { readonly files: OutputFiles }> {
  const warnings: string[] = [];
  const warn = (warning: string): void => void warnings.push(warning);
  const { name, bytes } = input.file;
  const reflection = readReflection(decodeText(bytes), { file: name, warn });
  const found = runMismatch(input.set, { name, reflection });
  const mismatch = { ...found, warnings: [...warnings, ...found.warnings] };
  yield { cost: mismatch.costs[0] };
  yield { files: wholeFiles(await outputFiles(mismatch)) };
}
