import { InputError } from "../../errors.js";
import { parseQuantity } from "../../formats/quantity.js";
import type { ExtractorKind } from "../../study/verify/types.js";
import type { Tolerances } from "../../virtual-instruments/types.js";
import type { OutputArguments } from "../options.js";

const LONGEST_TIMEOUT = 86_400;

export interface VerifyArguments extends OutputArguments, ExtractorKind {
  readonly scenarios?: readonly string[];
  readonly set?: readonly string[];
  readonly command?: string;
  readonly generate?: number;
  readonly seed: number;
  readonly case?: string;
  readonly timeout: string;
  readonly toleranceTb?: string;
  readonly toleranceTc?: string;
  readonly tolerancePhiC?: string;
}

/** In seconds, which a bare number is taken to be. */
export function timeoutOf({ timeout }: VerifyArguments): number {
  const seconds = Number(timeout) || parseQuantity(timeout, "time", "--timeout");
  if (seconds > 0 && seconds <= LONGEST_TIMEOUT) return seconds;
  throw new InputError(`--timeout is "${timeout}", but must be more than zero and at most 24 h`);
}

function tolerance(flag: string, dimension: "ratio" | "angle", text?: string): number | undefined {
  if (text === undefined) return undefined;
  const value = parseQuantity(text, dimension, flag);
  if (value <= 0) throw new InputError(`${flag} is "${text}", but must be more than zero`);
  if (dimension === "ratio" && Number(text) >= 1) {
    throw new InputError(
      `${flag} is "${text}", which is ${100 * value} %; write ${text}% if that is meant`,
    );
  }
  return value;
}

export function tolerancesOf(args: VerifyArguments): Tolerances {
  return {
    tb: tolerance("--tolerance-tb", "ratio", args.toleranceTb),
    tc: tolerance("--tolerance-tc", "ratio", args.toleranceTc),
    phiC: tolerance("--tolerance-phi-c", "angle", args.tolerancePhiC),
  };
}
