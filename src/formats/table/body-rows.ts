import { atPlace, InputError } from "../../errors.js";
import { type Line, quoted, type ReadOptions } from "../text-lines.js";
import { endsInsideQuotes, holdsNumber, isMissing, LastRows, splitCells } from "./cells.js";
import { isComment, isOtherHeader, type Layout } from "./find-layout.js";
import type { Row } from "./table.js";

/** A table's lines, from the top at each call. */
export interface TableText {
  lines(): Iterable<Line>;
  /** Whether the text stops inside a cell, and so may have been cut. */
  readonly endsAbruptly: boolean;
}

export const endsAbruptly = (text: string): boolean => !/[\r\n,;\t"]/.test(text.slice(-1));

/** The same lines, each put into a form that can be split into cells. */
export function rewritten(source: TableText, rewrite: (text: string) => string): TableText {
  return {
    ...source,
    *lines() {
      for (const line of source.lines()) yield { ...line, text: rewrite(line.text) };
    },
  };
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

/** Whether a row is all text or, as `Mean,5` does, has a label where the rows before have numbers. */
function isRemark(cells: readonly string[], areUnlabelled: boolean): boolean {
  const [first] = cells;
  if (Number.isFinite(Number(first)) || isMissing(first) || holdsNumber(first)) return false;
  return !cells.some(holdsNumber) || areUnlabelled;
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
  const last = new LastRows();
  let held: Row | undefined;
  let hasLabels = false;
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
    if (!(isBare && cells.length > 1) && isRemark(cells, held !== undefined && !hasLabels)) {
      if (held) text ??= line;
      continue;
    }
    if (text)
      throw amongRows(text, "keep one table in a file, and put a # before any remark", file);
    if (held) yield held;
    hasLabels ||= !isBare && /^\p{L}/u.test(cells[0]) && !isMissing(cells[0]);
    last.add(cells);
    held = { line: line.number, cells };
  }
  if (text) {
    warn?.(
      atPlace(`the table ends here, before ${quoted(text.text)}`, { file, line: text.number }),
    );
  }
  if (held && !text && source.endsAbruptly && (last.lacksCells() || last.endsInsideNumber())) {
    warn?.(atPlace("the last row is cut short, and is left out", { file, line: held.line }));
  } else if (held) yield held;
}
