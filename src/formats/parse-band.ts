import { InputError } from "../errors.js";
import type { Band } from "../extract/types.js";
import { parseQuantity } from "./quantity.js";

/** Reads a band such as `88MHz..108MHz`. `what` names it in an error. */
export function parseBand(written: string, what: string): Band {
  const ends = written.split("..");
  // In "88...108" either end might own the third point.
  if (ends.length !== 2 || written.includes("...")) {
    throw new InputError(
      `${what} is "${written}", which is not a band; write, for example, 88MHz..108MHz`,
    );
  }
  const start = parseQuantity(ends[0], "frequency", `the start of ${what}`);
  const stop = parseQuantity(ends[1], "frequency", `the end of ${what}`);
  if (!(start >= 0 && stop > start)) {
    throw new InputError(`${what} is "${written}", but must rise from its start to its end`);
  }
  return { start, stop };
}
