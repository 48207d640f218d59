import { wholeText } from "../files.js";
import { streamRows, TextBuilder } from "../text-builder.js";

/** What is unknown is NaN or undefined. */
export type Cell = number | string | undefined;

const COMMA = ",".charCodeAt(0);

function formatText(cell: string): string {
  // A spreadsheet would run text that begins like a formula.
  const text = /^(\s*[=+\-@]|[\t\r])/.test(cell) ? `'${cell}` : cell;
  return /[",;\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

function addCell(text: TextBuilder, cell: Cell, column: number): void {
  if (column > 0) text.add(",");
  if (typeof cell === "number" && Number.isFinite(cell)) text.addNumber(cell);
  else if (typeof cell === "string" && cell !== "") text.add(formatText(cell));
}

function addRow(text: TextBuilder, cells: readonly Cell[]): void {
  for (let column = 0; column < cells.length; column++) addCell(text, cells[column], column);
  text.add("\n");
}

/** A comma-separated table. Pass numbers as numbers: text that begins with a sign is marked as text. */
export function formatCsv(header: readonly string[], rows: Iterable<readonly Cell[]>): string {
  const text = new TextBuilder();
  addRow(text, header);
  for (const cells of rows) addRow(text, cells);
  return text.toString();
}

function columnRows(columns: readonly ArrayLike<Cell>[], count: number): Iterable<string> {
  // Reading from one kind of array is several times as fast as from any.
  const numbers = columns.map((column) =>
    column instanceof Float64Array && column.length >= count ? column : undefined,
  );
  return streamRows(count, (text, row) => {
    for (let at = 0; at < columns.length; at++) {
      const own = numbers[at];
      if (own === undefined || !Number.isFinite(own[row])) addCell(text, columns[at][row], at);
      else text.addNumber(own[row], at > 0 ? COMMA : 0);
    }
    text.add("\n");
  });
}

/** The same in chunks, for a long table that is held column by column. */
export function* streamColumns(
  header: readonly string[],
  columns: readonly ArrayLike<Cell>[],
): Iterable<string> {
  yield formatCsv(header, []);
  yield* columnRows(columns, columns[0].length);
}

/** Columns by their headings. The first sets the number of rows. */
export type NamedColumns = Readonly<Record<string, ArrayLike<Cell> | undefined>>;

/** Blocks of rows with the same headings, one below another. A column that all lack is left out. */
export function* streamBlocks(blocks: readonly NamedColumns[]): Iterable<string> {
  const header = Object.keys(blocks[0]).filter((name) => blocks.some((block) => block[name]));
  yield formatCsv(header, []);
  for (const block of blocks) {
    const columns = header.map((name) => block[name] ?? []);
    yield* columnRows(columns, columns[0].length);
  }
}

export const formatColumns = (
  header: readonly string[],
  columns: readonly ArrayLike<Cell>[],
): string => wholeText(streamColumns(header, columns));
