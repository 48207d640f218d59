import { atPlace, InputError } from "../../errors.js";
import { LIMITS } from "../../limits.js";
import { type Line, quoted, type ReadOptions } from "../text-lines.js";
import {
  endsInsideQuotes,
  holdsNumber,
  isCutNumber,
  isMissing,
  isNumeric,
  splitCells,
} from "./cells.js";
import { findLayout, isComment, isOtherHeader, type Layout } from "./find-layout.js";
import { frequencyColumns, parseHeading } from "./heading.js";
import type { Row, Table, TableOptions } from "./table.js";

/** A table's lines, from the top at each call. */
export interface TableText {
  lines(): Iterable<Line>;
  /** Whether the text stops inside a cell, and so may have been cut. */
  readonly endsAbruptly: boolean;
}

const LINES_IN_A_CELL = 20;
/** Most lines are such: no comment, no rule and no remark. */
const BARE_NUMBERS = /^[ \t]*\d[\d.]*(?:e[-+]?\d+)?(?:[ \t,;|][-+\de.,;| \t]*)?$/i;

/** A spreadsheet keeps a cell's line breaks, inside quotes. */
export function* records(lines: Iterable<Line>, file?: string): Generator<Line> {
  let open: Line | undefined;
  for (const line of lines) {
    const record: Line = open ? { ...open, text: `${open.text} ${line.text}` } : line;
    open = endsInsideQuotes(record.text) && !isComment(record.text) ? record : undefined;
    if (!open) yield record;
    else if (line.number - open.number > LINES_IN_A_CELL) break;
  }
  if (open) throw new InputError("a quote is never closed; close it", { file, line: open.number });
}

/** Whether a last row with no line end stops short of the one before, in cells or in digits. */
function isCutShort({ cells }: Row, before: Row): boolean {
  if (before.cells.slice(cells.length).some(isNumeric)) return true;
  return isCutNumber(cells[cells.length - 1], before.cells[cells.length - 1] ?? "");
}

/** Whether a row is all text or, as `Mean,5` does, has a label where the row before has a number. */
function isRemark(cells: readonly string[], before?: Row): boolean {
  const [first] = cells;
  if (Number.isFinite(Number(first)) || isMissing(first) || holdsNumber(first)) return false;
  return !cells.some(holdsNumber) || (before !== undefined && isNumeric(before.cells[0]));
}

/** The cells before any comment. Undefined for a whole line of comment, or a rule of dashes. */
function cellsOf(text: string, separator: string): string[] | undefined {
  if (isComment(text)) return undefined;
  const cells = splitCells(text.replace(/ [#!] [^",;\t]{0,200}$/, ""), separator);
  return cells.every((cell) => /^[-=_:+]*$/.test(cell)) ? undefined : cells;
}

const amongRows = ({ text, number }: Line, advice: string, file?: string): InputError =>
  new InputError(`${quoted(text)} stands among the rows; ${advice}`, { file, line: number });

/** The rows of numbers. Text may come before or after them, but between them it is an error. */
export function* bodyRows(
  source: TableText,
  layout: Layout,
  { file, warn }: ReadOptions,
): Generator<Row> {
  const { separator, lastTitleLine } = layout;
  let [before, held]: (Row | undefined)[] = [];
  let text: Line | undefined;
  for (const line of records(source.lines(), file)) {
    if (line.number <= lastTitleLine) continue;
    const isBare = BARE_NUMBERS.test(line.text);
    const cells = isBare ? splitCells(line.text, separator) : cellsOf(line.text, separator);
    if (!cells) {
      if (held && isOtherHeader(line.text, layout))
        throw amongRows(line, "keep one table in a file", file);
      continue;
    }
    if (!(isBare && cells.length > 1) && isRemark(cells, held)) {
      if (held) text ??= line;
      continue;
    }
    if (text)
      throw amongRows(text, "keep one table in a file, and put a # before any remark", file);
    if (held) yield held;
    before = held;
    held = { line: line.number, cells };
  }
  if (text) {
    warn?.(
      atPlace(`the table ends here, before ${quoted(text.text)}`, { file, line: text.number }),
    );
  }
  if (held && before && !text && source.endsAbruptly && isCutShort(held, before)) {
    warn?.(atPlace("the last row is cut short, and is left out", { file, line: held.line }));
  } else if (held) yield held;
}

const WHOLE = /^[-+]?\d+(?:e[-+]?\d+)?$/i;
const GROUPED = /^[-+]?[1-9]\d{0,2}[, ]\d{3}(?:[.,]\d+)?$/;
/** In quotes, a comma is safe. */
const showsMark = (cell: string): boolean => /[.,]/.test(cell) && isNumeric(cell);

/** A last column that has a unit, and that every row reaches exactly, is no spare one. */
function fillsEveryColumn(
  rows: readonly Line[],
  separator: string,
  headings: readonly string[],
): boolean {
  const fills = ({ text }: Line): boolean =>
    !text.trimEnd().endsWith(separator) && splitCells(text, separator).length === headings.length;
  return parseHeading(headings.at(-1) ?? "").unit !== "" && rows.every(fills);
}

/**
 * The warning for numbers that the separator may have cut in two, as in `1234,5` or `1,234.5`, where
 * spare columns take up the extra cells.
 * `rows` are the table's first, and `last` is the last column needed.
 */
export function splitNumberWarning(
  rows: readonly Line[],
  separator: string,
  headings: readonly string[],
  last: number,
  { file, decimal }: TableOptions,
): string | undefined {
  if (decimal === "point" || (separator !== "," && separator !== " ")) return undefined;
  let first: Line | undefined;
  let [couldBeDecimal, couldBeGrouped] = [separator === ",", true];
  for (const line of rows) {
    const cells = splitCells(line.text, separator);
    couldBeDecimal &&= !cells.some(showsMark);
    if (isNumeric(cells[last + 1] ?? "")) {
      first ??= line;
      couldBeDecimal &&= WHOLE.test(cells[last + 1]);
      couldBeGrouped &&= GROUPED.test(`${cells[last]}${separator}${cells[last + 1]}`);
    }
    if (!couldBeDecimal && !couldBeGrouped) return undefined;
  }
  if (!first || fillsEveryColumn(rows, separator, headings)) return undefined;
  const mark = separator === "," ? "comma" : "blank";
  return atPlace(
    `each ${mark} in ${quoted(first.text.trim())} is read as the end of a cell; if some stand inside numbers, the values are wrong, so save the table with semicolons between its cells, and if none does, give this file "decimal: point" in the manifest`,
    { file, line: first.number },
  );
}

/** How far past the longest title the layout is sought, and in how much text at most. */
const SAMPLE = { rows: 50, characters: 500_000 };
/** MATLAB prints this above a matrix. */
const COMMON_FACTOR = /^\s*1\.0e[-+]\d+ \*\s*$/;

function firstLines(source: TableText, file?: string): Line[] {
  const sample: Line[] = [];
  let characters = 0;
  for (const line of records(source.lines(), file)) {
    if (COMMON_FACTOR.test(line.text)) {
      throw new InputError(
        "this factor belongs to numbers that were rounded for display; save them with writematrix",
        { file, line: line.number },
      );
    }
    characters += line.text.length;
    if (sample.push(line) > LIMITS.titleRows + SAMPLE.rows || characters > SAMPLE.characters) break;
  }
  return sample;
}

/** With no header, the line just above the rows may be the first of them, with a bad cell. */
function lostRowWarning(
  sample: readonly Line[],
  { separator, header, lastTitleLine }: Layout,
  width: number,
  file?: string,
): string | undefined {
  const above = header ? undefined : sample.find(({ number }) => number === lastTitleLine);
  const cells = above ? splitCells(above.text, separator) : [];
  if (!above || cells.length !== width || !cells.some(isNumeric)) return undefined;
  if (!isNumeric(cells[0]) && !isMissing(cells[0])) return undefined;
  return atPlace(
    `${quoted(above.text)} is taken as a title, and left out; if it is a reading, correct it`,
    { file, line: above.number },
  );
}

/** A table whose cells are set apart by tabs, semicolons, bars, commas or blanks. */
export function parseDelimited(source: TableText, options: TableOptions): Table {
  const { file, columns } = options;
  const sample = firstLines(source, file);
  const layout = findLayout(sample);
  const { separator, header, lastTitleLine } = layout;
  const headings = columns ?? header?.headings ?? [];
  const width = Math.max(headings.length, header?.headings.length ?? 0);
  const [frequency] = frequencyColumns(headings.map(parseHeading));
  const firstRows = sample.filter(({ number, text }) => number > lastTitleLine && !isComment(text));
  return {
    headings,
    lacksHeader: !header,
    line: header?.line ?? (Number.isFinite(lastTitleLine) ? lastTitleLine + 1 : 1),
    assumesPoint: separator !== ";",
    *rows(wanted, { warn } = {}) {
      let isInTitle = columns !== undefined;
      for (const { line, cells } of bodyRows(source, layout, { file, warn })) {
        // A spectrum analyzer lists its settings, such as `Values;1001`, above rows with no header.
        isInTitle &&= /^\p{L}/u.test(cells[frequency] ?? "") && !isMissing(cells[frequency]);
        if (isInTitle) continue;
        if (cells.length > width && cells.slice(width).some(isNumeric)) {
          const commas = separator === "," ? ", and write numbers with no commas in them" : "";
          const title = header ? "" : ", or put a # before a title";
          throw new InputError(
            `the row has ${cells.length} cells under ${width} headings; give each column a heading${commas}${title}`,
            { file, line },
          );
        }
        // Between blanks, a missing cell leaves no trace of which one it was.
        const isShifted =
          separator === " " && cells.length < width && cells.slice(1).every(isNumeric);
        yield { line, cells: wanted.map((column) => (isShifted ? "" : (cells[column] ?? ""))) };
      }
      if (!warn) return;
      const doubts = [
        lostRowWarning(sample, layout, width, file),
        splitNumberWarning(firstRows, separator, headings, Math.max(...wanted), options),
      ];
      for (const doubt of doubts) if (doubt) warn(doubt);
    },
  };
}
