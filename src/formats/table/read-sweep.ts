import { atPlace, InputError } from "../../errors.js";
import { LIMITS } from "../../limits.js";
import { shiftDecimal } from "../number-text.js";
import { risingRows, turningRow } from "../rising-rows.js";
import { quoted, tooManyPoints } from "../text-lines.js";
import { findUnit } from "../units.js";
import { frequencyColumns, parseHeading } from "./heading.js";
import { numberReader } from "./number-reader.js";
import type { Table, TableOptions } from "./table.js";

/** In any larger unit, a sweep that reaches this far would be past 100 GHz. */
const SURELY_HERTZ = 1e8;

/** Where traces stand side by side, each with its own frequencies, `of` says whose are meant. */
export function requireFrequencyColumn(table: Table, file?: string, of = 0): number {
  const found = frequencyColumns(table.headings.map(parseHeading));
  const own = found.findLast((column, rank) => column < of && found[rank - 1] !== column - 1);
  if (found.length > 0) return own ?? found[0];
  throw new InputError(
    "no header names one frequency column; add a header, or name the columns in the manifest, as in { file: a.csv, columns: [frequency_ghz, tout_k] }",
    { file, line: table.line },
  );
}

/** The frequency column's numbers, in hertz. */
export function inHertz(
  written: readonly number[],
  table: Table,
  column: number,
  { file, warn }: TableOptions,
): number[] {
  const { text, unit } = parseHeading(table.headings[column]);
  const place = { file, line: table.line };
  const exponent = findUnit(unit, "frequency")?.exponent;
  if (exponent !== undefined) return written.map((value) => shiftDecimal(value, exponent));
  if (unit === "" && written.some((value) => value >= SURELY_HERTZ)) {
    warn?.(
      atPlace(`${quoted(text)} has no unit; by the size of its numbers it is read as Hz`, place),
    );
    return [...written];
  }
  throw new InputError(
    `${quoted(text)} has no unit of Hz, kHz, MHz or GHz; write, for example, "Frequency (GHz)" there, or under "columns" in the manifest`,
    place,
  );
}

export interface SweepColumns {
  readonly frequencies: Float64Array;
  readonly values: readonly Float64Array[];
}

/** These columns against rising frequency, without the rows in which any has no value. */
export function readSweep(
  table: Table,
  columns: readonly number[],
  options: TableOptions,
): SweepColumns {
  const { file, warn } = options;
  const own = new Set(columns.map((column) => requireFrequencyColumn(table, file, column)));
  if (own.size > 1) {
    throw new InputError("the columns needed have different frequency columns; put them on one", {
      file,
      line: table.line,
    });
  }
  const wanted = [...own, ...columns];
  const readers = wanted.map((column) => numberReader(table, column, options));
  const numbers = wanted.map((): number[] => []);
  const lines: number[] = [];
  let [dropped, firstDropped] = [0, 0];
  for (const { line, cells } of table.rows(wanted, options)) {
    if (lines.length + dropped === LIMITS.points) throw tooManyPoints({ file, line });
    const row = cells.map((cell, index) => readers[index](cell, line));
    if (row.some(Number.isNaN)) {
      if (dropped++ === 0) firstDropped = line;
      continue;
    }
    lines.push(line);
    for (let index = 0; index < row.length; index++) numbers[index].push(row[index]);
  }
  if (lines.length === 0) {
    const names = [...new Set(wanted)].map((column) => quoted(table.headings[column])).join(", ");
    throw new InputError(`no row has a number under each of ${names}; check the file`, {
      file,
      line: table.line,
    });
  }
  if (dropped > 0) {
    const rows = dropped > 1 ? `this row and ${dropped - 1} more are` : "the row is";
    warn?.(
      atPlace(`a cell is empty or not finite, so ${rows} left out`, { file, line: firstDropped }),
    );
  }
  const frequencies = inHertz(numbers[0], table, wanted[0], options);
  const order = risingRows({ frequencies, lines }, options);
  const turn = turningRow(frequencies);
  if (turn >= 0) {
    warn?.(
      atPlace("the frequency is out of order; the rows are sorted", { file, line: lines[turn] }),
    );
  }
  const ordered = (values: readonly number[]): Float64Array =>
    new Float64Array(order.map((row) => values[row]));
  return { frequencies: ordered(frequencies), values: numbers.slice(1).map(ordered) };
}
