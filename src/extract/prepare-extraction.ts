import type { Measurement } from "../rf/measurement.js";
import { checkRequest } from "./check-request.js";
import { prepareFit } from "./fit/fit.js";
import { preparePerFrequency } from "./fit/per-frequency.js";
import { prepareEnvelope } from "./paper/envelope.js";
import { prepareThreeLine } from "./paper/three-line.js";
import type { ExtractOptions, Method, TrialExtractor } from "./types.js";

export const MODEL_METHODS = { fit: prepareFit, "per-frequency": preparePerFrequency } as const;
export const PAPER_METHODS = { envelope: prepareEnvelope, "three-line": prepareThreeLine } as const;

/** Makes a method ready for many measurements that have the grids and sources of the first. */
export function prepareExtraction(
  first: Measurement,
  method: Method,
  options: ExtractOptions = {},
): TrialExtractor {
  checkRequest(first, method, options);
  return { ...MODEL_METHODS, ...PAPER_METHODS }[method](first, options).run;
}
