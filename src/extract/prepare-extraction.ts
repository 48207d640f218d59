import type { Measurement } from "../rf/measurement.js";
import { prepareEnvelope } from "./envelope/prepare-envelope.js";
import { prepareFit } from "./fit/prepare-fit.js";
import { requireApplicable } from "./require-applicable.js";
import { prepareThreeLine } from "./three-line/prepare-three-line.js";
import type { ExtractOptions, Method, TrialExtractor } from "./types.js";

export const PAPER_METHODS = { envelope: prepareEnvelope, "three-line": prepareThreeLine } as const;

/** Makes a method ready for many measurements that have the grids and sources of the first. */
export function prepareExtraction(
  first: Measurement,
  method: Method,
  options: ExtractOptions = {},
): TrialExtractor {
  requireApplicable(first, method, options);
  if (method === "fit" || method === "per-frequency") return prepareFit(first, options);
  return PAPER_METHODS[method](first, options).run;
}
