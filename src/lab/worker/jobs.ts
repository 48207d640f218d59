import { budgetJob } from "./budget-job.js";
import { comparisonJob } from "./comparison-job.js";
import { extractionJob } from "./extraction-job.js";
import { previewJob } from "./preview-job.js";
import { runFilesJob } from "./run-files-job.js";

/** What a worker can do. A job yields each part of its result as soon as it has it. */
export const JOBS = {
  preview: previewJob,
  comparison: comparisonJob,
  runFiles: runFilesJob,
  budget: budgetJob,
  extraction: extractionJob,
};

export type JobName = keyof typeof JOBS;
export type JobInput<Name extends JobName> = Parameters<(typeof JOBS)[Name]>[0];
export type JobResult<Name extends JobName> =
  ReturnType<(typeof JOBS)[Name]> extends AsyncGenerator<infer Result> ? Result : never;

export type Reply<Result> =
  | { readonly share: number }
  | { readonly result: Result }
  | { readonly problem: string }
  | { readonly done: true };
