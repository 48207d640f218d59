import { parseNumber } from "../number-text.js";
import { findUnit } from "../units.js";

export type DecimalMark = "point" | "comma";

/** Spaces and apostrophes can only group digits. */
const BLANK_GROUPING = /(?<=\d)[ \u00a0\u202f\u2009'’](?=\d{3}(?!\d))/g;
const SPELLINGS: Readonly<Record<DecimalMark, RegExp>> = {
  point: /^[-+−–]?(?:[1-9]\d{0,2}(?:,\d\d)*(?:,\d{3})+|\d*)(?:\.\d*)?(?:[ed][-+−–]?\d+)?$/i,
  comma: /^[-+−–]?(?:[1-9]\d{0,2}(?:\.\d{3})+|\d*)(?:,\d*)?(?:[ed][-+−–]?\d+)?$/i,
};
/** The usual spellings, which take far less work. */
const UNGROUPED: Readonly<Record<DecimalMark, RegExp>> = {
  point: /^[-+]?\d+(?:\.\d+)?(?:e[-+]?\d+)?$/i,
  comma: /^[-+]?\d+(?:,\d+)?(?:e[-+]?\d+)?$/i,
};

/** How programs and people write that there is no value. */
const MISSING =
  /^(?:[-–—?.]*|[-+]?(?:nan(?:\(\w*\))?|inf(?:inity)?|∞|1[.,]#\w+|[\d.,]+e\+?\d{3,})|<?n[/.]?a\.?>?|null|none|missing|#[\p{L}/0 ]+[!?]?|##+|err:\d+)$/iu;

export const isMissing = (cell: string): boolean => cell.length < 40 && MISSING.test(cell);

/** The cell's value with this decimal mark, where the other one groups thousands; or NaN. */
export function readWithMark(cell: string, mark: DecimalMark): number {
  if (UNGROUPED[mark].test(cell))
    return parseNumber(mark === "point" ? cell : cell.replace(",", "."));
  const text = cell.replace(BLANK_GROUPING, "");
  if (!SPELLINGS[mark].test(text)) return Number.NaN;
  const ungrouped = text.replaceAll(mark === "point" ? "," : ".", "");
  // No program groups the thousands of a number that has an exponent.
  if (ungrouped !== text && /[ed]/i.test(text)) return Number.NaN;
  return parseNumber(ungrouped.replace(",", "."));
}

/** The value of a cell that can be read in only one way, or NaN. */
export function readCell(cell: string): number {
  // Only a mark before the last three digits could group thousands.
  const mayGroup = cell[cell.length - 4] === "." || cell[cell.length - 4] === ",";
  if (!mayGroup) {
    const plain = parseNumber(
      cell.includes(",") && UNGROUPED.comma.test(cell) ? cell.replace(",", ".") : cell,
    );
    if (!Number.isNaN(plain)) return plain;
  }
  const [point, comma] = [readWithMark(cell, "point"), readWithMark(cell, "comma")];
  if (Number.isNaN(point)) return comma;
  return Number.isNaN(comma) || comma === point ? point : Number.NaN;
}

export function isNumeric(cell: string): boolean {
  return !Number.isNaN(readWithMark(cell, "point")) || !Number.isNaN(readWithMark(cell, "comma"));
}

const UNSIGNED = String.raw`(?:\d+(?:\.\d*)?|\.\d+)(?:e[-+]?\d+)?`;
const COMPLEX = new RegExp(
  String.raw`^\(?(?:([-+]?${UNSIGNED}) ?(?=[-+]))?(?:\+(?=-))?([-+]? ?${UNSIGNED})[ij]\)?$`,
  "i",
);

/** The real and imaginary parts of a cell such as `(0.5-0.2j)` or `0.5-0.2i`. */
export function complexParts(cell: string): readonly [string, string] | undefined {
  const found = cell.length < 80 ? COMPLEX.exec(cell) : null;
  return found ? [found[1] ?? "0", found[2].replace(" ", "")] : undefined;
}

/** The number and the unit's power of ten, of a cell such as `900 MHz`. */
export function frequencyParts(cell: string): readonly [string, number] | undefined {
  const [, number, unit = ""] = /^(.{0,40}\d)\s?([kmg]?hz)$/i.exec(cell) ?? [];
  const exponent = findUnit(unit, "frequency")?.exponent;
  return exponent === undefined ? undefined : [number, exponent];
}

/** Whether the cell is a number: real or complex, alone or before a unit. */
export function holdsNumber(cell: string): boolean {
  if (complexParts(cell)) return true;
  return isNumeric(cell.replace(/(?<=\d)\s?([kmg]?hz|m?k|dbm?)$/i, ""));
}

/** The decimal mark that this cell proves, as `0,5` and `1,000,000` do and `1,234` does not. */
export function provenMark(cell: string): DecimalMark | undefined {
  const point = !Number.isNaN(readWithMark(cell, "point"));
  const comma = !Number.isNaN(readWithMark(cell, "comma"));
  return point === comma ? undefined : point ? "point" : "comma";
}
