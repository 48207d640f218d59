import type { Input } from "../../thermal/control-loop.js";
import type { Call, Parser } from "../command.js";
import type { Parameter } from "../message.js";
import { oneOf, optional, real, whole } from "../parameters.js";

export const INPUTS: readonly Input[] = ["A", "B", "C", "D"];

/** The top of the 336's temperature curves is below this. */
export const KELVIN = real([0, 2000]);

/** A field of a group. One that is left out keeps its value. */
export const wholeField = (min: number, max: number): Parser<number | undefined> =>
  optional(whole([min, max]));
export const realField = (min: number, max: number): Parser<number | undefined> =>
  optional(real([min, max]));

/** A letter, or a number from 1. */
export function inputName(parameter: Parameter | undefined, call: Call): Input {
  if (/^[A-Z]/i.test(parameter?.text ?? "")) return oneOf(INPUTS)(parameter, call);
  return INPUTS[whole([1, INPUTS.length])(parameter, call) - 1];
}

/** With a sign and leading zeros, as `+004.200`. */
export function padded(value: number, digits: number, decimals: number): string {
  const size = Math.abs(value).toFixed(decimals);
  return (value < 0 ? "-" : "+") + size.padStart(digits + 1 + decimals, "0");
}

export const formatKelvin = (kelvin: number): string => padded(kelvin, 3, 3);
export const formatRegister = (bits: number): string => `${bits}`.padStart(3, "0");
