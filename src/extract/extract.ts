import { MethodRefusal } from "../errors.js";
import type { Measurement } from "../rf/measurement.js";
import { checkRequest } from "./check-request.js";
import { extractFit } from "./fit/extract-fit.js";
import { fullEstimate } from "./paper/paper-method.js";
import { PAPER_METHODS } from "./prepare-extraction.js";
import { rippleWarnings } from "./ripple-warnings.js";
import type { Estimate, ExtractOptions, Method } from "./types.js";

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
  const slips = rippleWarnings(measurement, options);
  try {
    const estimate = estimateBy(measurement, method, options);
    return { ...estimate, warnings: [...slips, ...estimate.warnings] };
  } catch (error) {
    // A slip may well be why the method refuses.
    if (!(error instanceof MethodRefusal) || slips.length === 0) throw error;
    throw new MethodRefusal([error.message, ...slips].join("\n"));
  }
}

function estimateBy(measurement: Measurement, method: Method, options: ExtractOptions): Estimate {
  if (method === "fit" || method === "per-frequency") return extractFit(measurement, options);
  return fullEstimate(measurement, method, PAPER_METHODS[method](measurement, options));
}
