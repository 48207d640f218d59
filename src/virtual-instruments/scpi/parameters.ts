import type { Call, Parser } from "./command.js";
import { isFormOf } from "./command.js";
import type { Parameter } from "./message.js";
import { ScpiError } from "./status.js";

export type Bounds = readonly [min: number, max: number];

/** Each unit's power of ten. */
export type Units = Readonly<Record<string, number>>;

/** Case means nothing in SCPI, so `mhz` is megahertz. */
export const HERTZ: Units = { HZ: 0, KHZ: 3, MHZ: 6, MAHZ: 6, GHZ: 9, THZ: 12 };
export const SECONDS: Units = { S: 0, MS: -3, US: -6, NS: -9, PS: -12 };

const MAX_TEXT_CHARACTERS = 255;
const NUMBER = /^([+-]?(?:\d+(?:\.\d*)?|\.\d+))(?:E([+-]?\d+))?\s*([A-Z]*)$/;

function required(parameter: Parameter | undefined): Parameter {
  if (parameter === undefined) throw new ScpiError("missingParameter");
  return parameter;
}

export function optional<T>(parse: Parser<T>): Parser<T | undefined> {
  return (parameter, call) => parameter && parse(parameter, call);
}

/** A string. Without quotes it is put into capitals. */
export function text(parameter: Parameter | undefined): string {
  const { text, quoted } = required(parameter);
  if (text.length > MAX_TEXT_CHARACTERS) throw new ScpiError("tooMuchData");
  return quoted ? text : text.toUpperCase();
}

export function oneOf<const Name extends string>(names: readonly Name[]): Parser<Name> {
  return (parameter) => {
    const word = text(parameter);
    const name = names.find((each) => isFormOf(each, word));
    if (name === undefined) throw new ScpiError("illegalValue");
    return name;
  };
}

function numberIn(parameter: Parameter | undefined, units: Units): number {
  const { text, quoted } = required(parameter);
  const parts = quoted ? null : NUMBER.exec(text.toUpperCase());
  if (!parts) throw new ScpiError("dataType");
  const [, mantissa, exponent = "0", unit] = parts;
  if (unit !== "" && !(unit in units)) throw new ScpiError("invalidUnit");
  // Shifting the exponent keeps 4.1 GHz exact, which a product would not.
  return Number(`${mantissa}e${Number(exponent) + (units[unit] ?? 0)}`);
}

export function within(value: number, [min, max]: Bounds): number {
  if (value >= min && value <= max) return value;
  throw new ScpiError("outOfRange");
}

export function real(bounds: Bounds, units: Units = {}): Parser<number> {
  return (parameter) => within(numberIn(parameter, units), bounds);
}

export function whole(bounds: Bounds): Parser<number> {
  return (parameter) => within(Math.round(numberIn(parameter, {})), bounds);
}

export function onOrOff(parameter: Parameter | undefined, call: Call): boolean {
  if (/^[A-Z]/.test(text(parameter))) return oneOf(["ON", "OFF"])(parameter, call) === "ON";
  return Math.round(numberIn(parameter, {})) !== 0;
}

/** A numeric suffix of the header, from 1 to `max`. */
export function suffix({ suffixes }: Call, position: number, max: number): number {
  const value = suffixes[position];
  if (value >= 1 && value <= max) return value;
  throw new ScpiError("headerSuffix");
}
