import { MethodRefusal } from "../errors.js";
import type { Measurement } from "../rf/measurement.js";
import { checkRequest } from "./check-request.js";
import { prepareFit } from "./fit/fit.js";
import { preparePerFrequency } from "./fit/per-frequency.js";
import { prepareEnvelope } from "./paper/envelope.js";
import { fullEstimate } from "./paper/paper-method.js";
import { prepareThreeLine } from "./paper/three-line.js";
import { rippleWarnings } from "./ripple-warnings.js";
import type { Estimate, ExtractOptions, Method, TrialExtractor } from "./types.js";

const MODEL_METHODS = { fit: prepareFit, "per-frequency": preparePerFrequency } as const;
const PAPER_METHODS = { envelope: prepareEnvelope, "three-line": prepareThreeLine } as const;

/**
 * The amplifier's noise waves from a measurement. It throws MethodRefusal where the method cannot
 * apply, and InputError where the files do not fit together.
 */
export function extract(
  measurement: Measurement,
  method: Method,
  options: ExtractOptions = {},
): Estimate {
  checkRequest(measurement, method, options);
  // Spot frequencies show no ripple, and no phase can be followed between them.
  const checks = method === "per-frequency" ? [] : rippleWarnings(measurement, options);
  try {
    const estimate = estimateBy(measurement, method, options);
    return { ...estimate, warnings: [...checks, ...estimate.warnings] };
  } catch (error) {
    // A wrong file may well be why the method refuses.
    if (!(error instanceof MethodRefusal) || checks.length === 0) throw error;
    throw new MethodRefusal([error.message, ...checks].join("\n"));
  }
}

function estimateBy(measurement: Measurement, method: Method, options: ExtractOptions): Estimate {
  if (method === "fit" || method === "per-frequency") {
    return MODEL_METHODS[method](measurement, options).estimate();
  }
  return fullEstimate(measurement, method, PAPER_METHODS[method](measurement, options));
}

/** Makes a method ready for many measurements that have the grids and sources of the first. */
export function prepareExtraction(
  first: Measurement,
  method: Method,
  options: ExtractOptions = {},
): TrialExtractor {
  checkRequest(first, method, options);
  return { ...MODEL_METHODS, ...PAPER_METHODS }[method](first, options).run;
}
