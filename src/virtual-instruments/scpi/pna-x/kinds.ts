import type { Call, Kind, Parser } from "../command.js";
import { shortForm } from "../mnemonics.js";
import {
  type Bounds,
  oneOf,
  onOrOff,
  optional,
  real,
  text,
  type Units,
  whole,
} from "../parameters.js";
import { formatReal, formatWhole, quote } from "./replies.js";

export const SWITCH: Kind<boolean> = { parse: onOrOff, format: (on) => (on ? "1" : "0") };

export const TEXT: Kind<string> = { parse: text, format: quote };

export function choice<const Name extends string>(...names: Name[]): Kind<Name> {
  return { parse: oneOf(names), format: shortForm };
}

/** A number that may also be given, or asked for, as `MIN` or `MAX`. */
function withLimits(
  bounds: Bounds | ((call: Call) => Bounds),
  parser: (bounds: Bounds) => Parser<number>,
  format: (value: number) => string,
): Kind<number> {
  const boundsFor = (call: Call): Bounds => (typeof bounds === "function" ? bounds(call) : bounds);
  const limit: Parser<number> = (parameter, call) =>
    boundsFor(call)[oneOf(["MINimum", "MAXimum"])(parameter, call) === "MINimum" ? 0 : 1];
  return {
    parse: (parameter, call) =>
      (/^M(IN|AX)/i.test(parameter?.text ?? "") ? limit : parser(boundsFor(call)))(parameter, call),
    format,
    limit: optional(limit),
  };
}

export function quantity(bounds: Bounds | ((call: Call) => Bounds), units: Units): Kind<number> {
  return withLimits(bounds, (found) => real(found, units), formatReal);
}

export const count = (least: number, most: number): Kind<number> =>
  withLimits([least, most], whole, formatWhole);

/** A quantity that is rounded up to the next of these rising values. */
export function stepped(steps: readonly number[], units: Units): Kind<number> {
  const most = steps[steps.length - 1];
  const roundUp: Parser<number> = (parameter, call) => {
    const wanted = real([0, most], units)(parameter, call);
    return steps.find((step) => step >= wanted) ?? most;
  };
  return withLimits([steps[0], most], () => roundUp, formatReal);
}
