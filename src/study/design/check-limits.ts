import { InputError } from "../../errors.js";
import { formatSi } from "../../numeric/format-si.js";
import type { WorkshopLimits } from "./types.js";

/** The limits with their defaults. */
export function checkLimits({
  minLength = 0,
  maxLength = Infinity,
  tolerance = 0,
}: WorkshopLimits): Required<WorkshopLimits> {
  const given = { "--min-length": minLength, "--max-length": maxLength, "--tolerance": tolerance };
  for (const [flag, value] of Object.entries(given)) {
    if (!(value >= 0)) {
      throw new InputError(`${flag} is ${formatSi(value, "m")}, but cannot be negative`);
    }
  }
  if (minLength > maxLength) {
    throw new InputError(
      `--min-length is ${formatSi(minLength, "m")}, which is above the --max-length of ${formatSi(maxLength, "m")}; swap them`,
    );
  }
  return { minLength, maxLength, tolerance };
}
