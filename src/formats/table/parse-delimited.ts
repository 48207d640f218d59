import { atPlace, InputError } from "../../errors.js";
import { LIMITS } from "../../limits.js";
import { type Line, quoted, type ReadOptions } from "../text-lines.js";
import { holdsNumber, isMissing, isNumeric, readCell } from "./cell-number.js";
import { findLayout, type Layout } from "./find-layout.js";
import { isComment } from "./header-row.js";
import { endsInsideQuotes, splitCells } from "./split-cells.js";
import type { Row, Table, TableOptions } from "./table.js";

/** A table's lines, from the top at each call. */
export interface TableText {
  lines(): Iterable<Line>;
  /** Whether the text stops inside a cell, and so may have been cut. */
  readonly endsAbruptly: boolean;
}

/** How far past the longest title the layout is sought, and in how much text at most. */
const SAMPLE = { rows: 50, characters: 500_000 };
const LINES_IN_A_CELL = 20;
/** Most lines are such: no comment, no rule and no remark. */
const BARE_NUMBERS = /^[ \t]*\d[\d.]*(?:e[-+]?\d+)?(?:[ \t,;|][-+\de.,;| \t]*)?$/i;

/** A spreadsheet keeps a cell's line breaks, inside quotes. */
function* records(lines: Iterable<Line>, file?: string): Generator<Line> {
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
  const [last, whole] = [cells[cells.length - 1], before.cells[cells.length - 1] ?? ""];
  if (!isNumeric(whole) || last.length >= whole.length) return false;
  if (!isNumeric(last)) return !isMissing(last);
  const lostExponent = /e/i.test(whole) && !/e[-+]?\d\d/i.test(last);
  const lostDigits = !/[.,]/.test(last) && whole.length - last.length > 2;
  const ratio = Math.abs(readCell(last) / readCell(whole));
  return (lostExponent || lostDigits) && (ratio < 0.2 || ratio > 5);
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

/** The rows of numbers. Text may come before or after them, but between them it is an error. */
function* bodyRows(
  source: TableText,
  { separator, lastTitleLine }: Layout,
  { file, warn }: ReadOptions,
): Generator<Row> {
  let [before, held]: (Row | undefined)[] = [];
  let text: Line | undefined;
  for (const line of records(source.lines(), file)) {
    if (line.number <= lastTitleLine) continue;
    const isBare = BARE_NUMBERS.test(line.text);
    const cells = isBare ? splitCells(line.text, separator) : cellsOf(line.text, separator);
    if (!cells) continue;
    if (!(isBare && cells.length > 1) && isRemark(cells, held)) {
      if (held) text ??= line;
      continue;
    }
    if (text) {
      throw new InputError(
        `${quoted(text.text)} stands among the rows; keep one table in a file, and put a # before any remark`,
        { file, line: text.number },
      );
    }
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

function firstLines(source: TableText, file?: string): Line[] {
  const sample: Line[] = [];
  let characters = 0;
  for (const line of records(source.lines(), file)) {
    characters += line.text.length;
    if (sample.push(line) > LIMITS.titleRows + SAMPLE.rows || characters > SAMPLE.characters) break;
  }
  return sample;
}

/** A table whose cells are set apart by tabs, semicolons, bars, commas or blanks. */
export function parseDelimited(source: TableText, options: TableOptions): Table {
  const { file, columns } = options;
  const layout = findLayout(firstLines(source, file));
  const { separator, header, lastTitleLine } = layout;
  const headings = columns ?? header?.headings ?? [];
  const width = Math.max(headings.length, header?.headings.length ?? 0);
  return {
    headings,
    line: header?.line ?? (Number.isFinite(lastTitleLine) ? lastTitleLine + 1 : 1),
    assumesPoint: separator !== ";",
    *rows(wanted, { warn } = {}) {
      for (const { line, cells } of bodyRows(source, layout, { file, warn })) {
        if (cells.length > width && cells.slice(width).some(isNumeric)) {
          const commas = separator === "," ? ", and write numbers with no commas in them" : "";
          throw new InputError(
            `the row has ${cells.length} cells under ${width} headings; give each column a heading${commas}`,
            { file, line },
          );
        }
        // Between blanks, a missing cell leaves no trace of which one it was.
        const isShifted =
          separator === " " && cells.length < width && cells.slice(1).every(isNumeric);
        yield { line, cells: wanted.map((column) => (isShifted ? "" : (cells[column] ?? ""))) };
      }
    },
  };
}
