import { TextBuilder } from "../text-builder.js";

/** What is unknown is NaN or undefined. */
export type Cell = number | string | undefined;

function formatText(cell: string): string {
  // A spreadsheet would run text that begins like a formula.
  const text = /^(\s*[=+\-@]|[\t\r])/.test(cell) ? `'${cell}` : cell;
  return /[",;\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

/** A comma-separated table. Pass numbers as numbers: text that begins with a sign is marked as text. */
export function formatCsv(header: readonly string[], rows: Iterable<readonly Cell[]>): string {
  const text = new TextBuilder();
  const addRow = (cells: readonly Cell[]): void => {
    for (let column = 0; column < cells.length; column++) {
      const cell = cells[column];
      if (column > 0) text.add(",");
      if (typeof cell === "string") text.add(formatText(cell));
      else if (cell !== undefined && Number.isFinite(cell)) text.addNumber(cell);
    }
    text.add("\n");
  };
  addRow(header);
  for (const cells of rows) addRow(cells);
  return text.toString();
}

/** The rows of a table that is held column by column. */
export function* rowsOf(columns: readonly ArrayLike<Cell>[]): Generator<Cell[]> {
  for (let row = 0; row < columns[0].length; row++) yield columns.map((column) => column[row]);
}
