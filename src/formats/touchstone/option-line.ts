import { InputError, type Place } from "../../errors.js";
import { Z0 } from "../../rf/constants.js";
import { PAIR_FORMATS, type PairFormat } from "../number-pair.js";
import { parseNumber } from "../number-text.js";
import { quoted } from "../text-lines.js";
import { PARAMETERS, type Parameter } from "./convert-matrix.js";

/** Each unit's power of ten. */
export const FREQUENCY_UNITS = { Hz: 0, kHz: 3, MHz: 6, GHz: 9 } as const;
export type FrequencyUnit = keyof typeof FREQUENCY_UNITS;

export interface OptionLine {
  readonly unit: FrequencyUnit;
  readonly parameter: Parameter;
  readonly format: PairFormat;
  /** One for all ports or, from version 1.1, one for each. */
  readonly resistances: readonly number[];
}

const DEFAULTS: OptionLine = { unit: "GHz", parameter: "S", format: "MA", resistances: [Z0] };
const CHOICES = {
  unit: Object.keys(FREQUENCY_UNITS),
  parameter: PARAMETERS,
  format: PAIR_FORMATS,
};
const EXAMPLE = "write, for example, # GHz S MA R 50";

export function parseResistances(words: readonly string[], place: Place): number[] {
  return words.map((word) => {
    const ohms = parseNumber(word.replace(/,(?=\d)(?!\d{3}$)/, "."));
    if (ohms > 0) return ohms;
    throw new InputError(
      `the reference ${quoted(word)} is not a resistance above zero; write, for example, 50`,
      place,
    );
  });
}

/** Reads what follows the `#`. Its fields may come in any order, and any may be left out. */
export function parseOptionLine(text: string, place: Place): OptionLine {
  const given = new Map<string, unknown>();
  const give = (field: string, value: unknown): void => {
    if (given.has(field)) {
      throw new InputError(`the option line gives its ${field} twice; ${EXAMPLE}`, place);
    }
    given.set(field, value);
  };
  // Python writes a real reference as (50+0j), and a spreadsheet its separator between the words.
  const plain = text.replace(/\(?([\d.]{1,30})\+0(?:\.0*)?j\)?/g, "$1").replace(/;|(?<!\d),/g, " ");
  for (const [word, ohms] of plain.matchAll(/r((?:\s*[-+.\d]\S*)+)(?:\s+ohms?\b)?|\S+/gi)) {
    if (ohms !== undefined) {
      give("resistances", parseResistances(ohms.trim().split(/\s+/), place));
      continue;
    }
    const matches = (choice: string): boolean => choice.toLowerCase() === word.toLowerCase();
    const found = Object.entries(CHOICES).find(([, choices]) => choices.some(matches));
    if (!found) {
      const cause = /^r$/i.test(word) ? "R with no resistance" : `the unknown word ${quoted(word)}`;
      throw new InputError(`the option line has ${cause}; ${EXAMPLE}`, place);
    }
    give(found[0], found[1].find(matches));
  }
  return { ...DEFAULTS, ...Object.fromEntries(given) };
}
