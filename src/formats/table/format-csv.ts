import { formatNumber } from "../number-text.js";

/** What is unknown is NaN or undefined. */
export type Cell = number | string | undefined;

function formatCell(cell: Cell): string {
  if (typeof cell !== "string") return Number.isFinite(cell) ? formatNumber(Number(cell)) : "";
  // A spreadsheet would run text that begins like a formula.
  const text = /^(\s*[=+\-@]|[\t\r])/.test(cell) ? `'${cell}` : cell;
  return /[",;\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

/** A comma-separated table. Pass numbers as numbers: text that begins with a sign is marked as text. */
export function formatCsv(header: readonly string[], rows: Iterable<readonly Cell[]>): string {
  const line = (cells: readonly Cell[]): string => cells.map(formatCell).join(",");
  return [line(header), ...Array.from(rows, line), ""].join("\n");
}

/** The rows of a table that is held column by column. */
export function* rowsOf(columns: readonly ArrayLike<Cell>[]): Generator<Cell[]> {
  for (let row = 0; row < columns[0].length; row++) yield columns.map((column) => column[row]);
}
