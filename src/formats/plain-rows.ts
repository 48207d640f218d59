import { POWERS_OF_TEN, SCPI_INFINITY } from "./number-text.js";
import type { Position } from "./text-lines.js";

// Nearly all of a long file is rows of plain numbers. Reading them straight from the text, with no
// string for each line or cell, is several times as fast. Any other line is left to the caller.

/** Receives the numbers of a whole row, in an array that is used again. */
export type TakeRow = (row: Float64Array, line: number) => void;

const [TAB, FEED, RETURN, SPACE, PLUS, MINUS, POINT, ZERO, E] = [..."\t\n\r +-.0e"].map((letter) =>
  letter.charCodeAt(0),
);
const LOWER_CASE = 32;
/** The text's last rows are left too, since they show whether it was cut off. */
const TAIL_CHARACTERS = 4000;

/**
 * A window on the text, ended by a 0, since bytes are read three times as fast as characters. A plain
 * row is ASCII, so up to its end each byte is one character. The scanners' places are in this window.
 */
const bytes = new Uint8Array(2 ** 14);
/** The window moves on where less than this is left. A longer row may be left to the caller. */
const MAX_ROW_BYTES = 2 ** 11;
const encoder = new TextEncoder();

/** Reads the number at `start` into `row[column]`, and gives the place after it, or −1. */
function scanNumber(text: string, start: number, row: Float64Array, column: number): number {
  let at = start;
  const sign = bytes[at];
  if (sign === MINUS || sign === PLUS) at++;
  const first = at;
  let digits = 0;
  let point = -1;
  let code = bytes[at];
  for (; ; code = bytes[++at]) {
    if (code >= ZERO && code <= ZERO + 9) digits = 10 * digits + (code - ZERO);
    else if (code === POINT && point < 0 && at > first) point = at;
    else break;
  }
  if (at === first) return -1;
  const decimals = point < 0 ? 0 : at - 1 - point;
  const hasExponent = (code | LOWER_CASE) === E;
  if (hasExponent) {
    do code = bytes[++at];
    while ((code >= ZERO && code <= ZERO + 9) || code === MINUS || code === PLUS);
  }
  // The quotient of two exact doubles is rounded correctly (Clinger 1990).
  const isExact = digits <= Number.MAX_SAFE_INTEGER && decimals < POWERS_OF_TEN.length;
  row[column] =
    isExact && !hasExponent
      ? (sign === MINUS ? -digits : digits) / POWERS_OF_TEN[decimals]
      : Number(text.slice(start, at));
  return Math.abs(row[column]) < SCPI_INFINITY ? at : -1;
}

function skipBlanks(start: number, separator: number): number {
  let at = start;
  let code = bytes[at];
  while (code === SPACE || (code === TAB && separator === SPACE)) code = bytes[++at];
  return at;
}

/** Fills `row` from the line at `start`, and gives the start of the next line, or −1. */
function scanRow(text: string, start: number, separator: number, row: Float64Array): number {
  let at = skipBlanks(start, separator);
  for (let column = 0; column < row.length; column++) {
    const end = scanNumber(text, at, row, column);
    if (end < 0) return -1;
    at = skipBlanks(end, separator);
    if (bytes[at] === separator) at = skipBlanks(at + 1, separator);
    else if (column < row.length - 1 && (separator !== SPACE || at === end)) return -1;
  }
  if (bytes[at] === RETURN) at++;
  return bytes[at] === FEED ? at + 1 : -1;
}

/**
 * Hands over each row of `width` plain numbers from `start` on, and gives the place from which the
 * caller must read on. That is a row of the run, so the caller meets what follows as it otherwise would.
 */
export function readPlainRows(
  text: string,
  start: Position,
  { separator, width }: { readonly separator: string; readonly width: number },
  take: TakeRow,
): Position {
  const code = separator.charCodeAt(0);
  let [row, ahead] = [new Float64Array(width), new Float64Array(width)];
  let [windowStart, part] = [-Infinity, ""];
  const scan = (from: number, into: Float64Array): number => {
    if (from - windowStart > bytes.length - MAX_ROW_BYTES) {
      windowStart = from;
      part = text.slice(from, from + bytes.length);
      bytes[encoder.encodeInto(part, bytes.subarray(0, -1)).written] = 0;
    }
    const end = scanRow(part, from - windowStart, code, into);
    return end < 0 ? end : windowStart + end;
  };
  let { offset, number } = start;
  let next = scan(offset, row);
  while (next >= 0 && next < text.length - TAIL_CHARACTERS) {
    const after = scan(next, ahead);
    if (after < 0) break;
    take(row, number++);
    const taken = row;
    row = ahead;
    ahead = taken;
    offset = next;
    next = after;
  }
  return { offset, number };
}
