import { atPlace, InputError } from "../../errors.js";
import { LIMITS } from "../../limits.js";
import { type Line, quoted, type ReadOptions } from "../text-lines.js";
import { isMissing, isNumeric, readCell } from "./cell-number.js";
import { findLayout, isComment, type Layout } from "./find-layout.js";
import { endsInsideQuotes, splitCells } from "./split-cells.js";
import type { Row, Table, TableOptions } from "./table.js";

/** A table's lines, from the top at each call. */
export interface TableText {
  lines(): Iterable<Line>;
  /** Whether the last line has no line end, and so may have been cut. */
  readonly endsAbruptly: boolean;
}

/** A spreadsheet keeps a cell's line breaks, inside quotes. */
function* records(lines: Iterable<Line>, file?: string): Generator<Line> {
  let open: Line | undefined;
  for (const line of lines) {
    const record: Line = open ? { ...open, text: `${open.text} ${line.text}` } : line;
    open = endsInsideQuotes(record.text) && !isComment(record.text) ? record : undefined;
    if (!open) yield record;
    else if (line.number - open.number > 20) break;
  }
  if (open) throw new InputError("a quote is never closed; close it", { file, line: open.number });
}

/** Whether a last row with no line end stops short of the one before, in cells or in digits. */
function isCutShort({ cells }: Row, before: Row): boolean {
  if (cells.length !== before.cells.length) return cells.length < before.cells.length;
  const [last, whole] = [cells[cells.length - 1], before.cells[cells.length - 1]];
  if (!isNumeric(whole) || last.length >= whole.length) return false;
  if (!isNumeric(last)) return true;
  const lostExponent = /e/i.test(whole) && !/e[-+]?\d\d/i.test(last);
  const lostDigits = !/[.,]/.test(last) && whole.length - last.length > 2;
  const ratio = Math.abs(readCell(last) / readCell(whole));
  return (lostExponent || lostDigits) && (ratio < 0.2 || ratio > 5);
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
    if (line.number <= lastTitleLine || isComment(line.text)) continue;
    const cells = splitCells(line.text.replace(/\s[#!] [^"]*$/, ""), separator);
    if (cells.every((cell) => /^[-=_:+]*$/.test(cell))) continue;
    const hasNumber = !Number.isNaN(readCell(cells[0])) || cells.some(isNumeric);
    const isLabelled = !hasNumber || (held && isNumeric(held.cells[0]) && !isNumeric(cells[0]));
    if (isLabelled && !isMissing(cells[0])) {
      if (held || hasNumber) text ??= line;
      continue;
    }
    if (text) {
      throw new InputError(
        `${quoted(text.text)} stands among the rows; keep one table in a file, and put a # before any remark`,
        { file, line: text.number },
      );
    }
    if (held) yield held;
    [before, held] = [held, { line: line.number, cells }];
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

/** A table whose cells are set apart by tabs, semicolons, bars, commas or blanks. */
export function parseDelimited(source: TableText, options: TableOptions): Table {
  const { file, columns } = options;
  const sample: Line[] = [];
  for (const line of records(source.lines(), file)) {
    if (sample.push(line) > LIMITS.titleRows) break;
  }
  const layout = findLayout(sample);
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
