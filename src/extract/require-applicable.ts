import { InputError } from "../errors.js";
import { formatSi } from "../numeric/format-si.js";
import type { Measurement } from "../rf/measurement.js";
import type { ExtractOptions, Method } from "./types.js";

const METHODS: readonly Method[] = ["envelope", "three-line", "fit", "per-frequency"];

/** The options that only one method takes. The fit takes `correctLoss`, as it always does so. */
const OWNERS = [
  ["source", "envelope"],
  ["spans", "fit"],
  ["smoothing", "fit"],
] as const;

/** Refuses a request that a method would otherwise have to ignore or guess at. */
export function requireApplicable(
  { sources }: Measurement,
  method: Method,
  options: ExtractOptions,
): void {
  if (!METHODS.includes(method)) {
    throw new InputError(`there is no method "${method}"; choose one of ${METHODS.join(", ")}`);
  }
  if (sources.length === 0) throw new InputError("the measurement has no sources; add a line");
  for (const [option, owner] of OWNERS) {
    if (options[option] === undefined || method === owner) continue;
    throw new InputError(
      `the option "${option}" is for the ${owner} method, not for ${method}; leave it out, or change the method`,
    );
  }
  for (const { start, stop } of options.exclude ?? []) {
    if (start <= stop) continue;
    throw new InputError(
      `the excluded band runs from ${formatSi(start, "Hz")} to ${formatSi(stop, "Hz")}; give its lower end first`,
    );
  }
}
