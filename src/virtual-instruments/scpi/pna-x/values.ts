import { type Call, type Kind, type Parser, shortForm } from "../command.js";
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

/** SCPI's stand-in for infinity, which also fits a 32-bit float. */
const INFINITY = 9.9e37;
const VALUES_PER_PIECE = 2048;

export interface Transfer {
  /** 0 is ASCII. */
  bits: 0 | 32 | 64;
  byteOrder: "NORMal" | "SWAPped";
}

const bounded = (value: number): number => Math.min(Math.max(value, -INFINITY), INFINITY);

/** As `+4.00000000000E+009`. */
export function formatReal(value: number): string {
  const [mantissa, exponent] = Math.abs(bounded(value)).toExponential(11).split("e");
  return `${value < 0 ? "-" : "+"}${mantissa}E${exponent[0]}${exponent.slice(1).padStart(3, "0")}`;
}

export const formatWhole = (value: number): string => `${value < 0 ? "" : "+"}${Math.round(value)}`;

/** A control character could end the reply early, so it becomes a space. */
export const quote = (text: string): string =>
  `"${text.replaceAll('"', '""').replace(/\p{Cc}/gu, " ")}"`;

export function quoteList(items: readonly (string | number)[], whenEmpty = "EMPTY"): string {
  return quote(items.length === 0 ? whenEmpty : items.join(","));
}

function binary(values: Float64Array, { bits, byteOrder }: Transfer): Uint8Array {
  const view = new DataView(new ArrayBuffer((values.length * bits) / 8));
  const littleEndian = byteOrder === "SWAPped";
  values.forEach((value, index) => {
    if (bits === 32) view.setFloat32(4 * index, bounded(value), littleEndian);
    else view.setFloat64(8 * index, bounded(value), littleEndian);
  });
  return new Uint8Array(view.buffer);
}

/** The columns one after another, as a comma list or as a definite-length block. */
export function* formatColumns(
  columns: readonly Float64Array[],
  transfer: Transfer,
): Generator<string | Uint8Array> {
  const size = `${columns.reduce((sum, { length }) => sum + (length * transfer.bits) / 8, 0)}`;
  if (transfer.bits > 0) yield `#${size.length}${size}`;
  let separator = "";
  for (const column of columns) {
    for (let first = 0; first < column.length; first += VALUES_PER_PIECE) {
      const values = column.subarray(first, first + VALUES_PER_PIECE);
      if (transfer.bits > 0) yield binary(values, transfer);
      else yield separator + Array.from(values, formatReal).join(",");
      separator = ",";
    }
  }
}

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

export const count = (min: number, max: number): Kind<number> =>
  withLimits([min, max], whole, formatWhole);

/** A quantity that is rounded up to the next of these rising values. */
export function stepped(steps: readonly number[], units: Units): Kind<number> {
  const max = steps[steps.length - 1];
  const roundUp: Parser<number> = (parameter, call) => {
    const wanted = real([0, max], units)(parameter, call);
    return steps.find((step) => step >= wanted) ?? max;
  };
  return withLimits([steps[0], max], () => roundUp, formatReal);
}
