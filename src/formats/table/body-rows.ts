import { atPlace, InputError } from "../../errors.js";
import { type Line, quoted, type ReadOptions, textLines } from "../text-lines.js";
import {
  endsInsideQuotes,
  holdsNumber,
  isMissing,
  isNumeric,
  LastRows,
  splitCells,
} from "./cells.js";
import { isComment, isOtherHeader, type Layout } from "./find-layout.js";
import type { Row } from "./table.js";

/** The part of a file that holds one table. */
export interface TableText {
  readonly text: string;
  /** The number of its first line. */
  readonly number: number;
  /** Whether it runs to the end of the file, and so may have been cut. */
  readonly isLast: boolean;
  /** Puts a line into a form that can be split into cells. */
  readonly rewrite?: (line: string) => string;
}

const LINES_IN_A_CELL = 20;
/** Most lines are such: no comment, no rule and no remark. */
const BARE_NUMBERS = /^[ \t]*\d[\d.]*(?:e[-+]?\d+)?(?:[ \t,;|][-+\de.,;| \t]*)?$/i;

/** A spreadsheet keeps a cell's line breaks, inside quotes. */
export function* records({ text, number, rewrite }: TableText, file?: string): Generator<Line> {
  let open: Line | undefined;
  for (const written of textLines(text, file, number)) {
    const line = rewrite ? { ...written, text: rewrite(written.text) } : written;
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
  for (const line of records(source, file)) {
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
    hasLabels ||= !isBare && !isNumeric(cells[0]) && !isMissing(cells[0]);
    last.add(cells);
    held = { line: line.number, cells };
  }
  if (text) {
    warn?.(
      atPlace(`the table ends here, before ${quoted(text.text)}`, { file, line: text.number }),
    );
  }
  const endsAbruptly = source.isLast && !/[\r\n,;\t"]/.test(source.text.slice(-1));
  if (held && !text && endsAbruptly && (last.lacksCells() || last.endsInsideNumber())) {
    warn?.(atPlace("the last row is cut short, and is left out", { file, line: held.line }));
  } else if (held) yield held;
}
