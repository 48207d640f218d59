import type { TakeRow } from "../plain-rows.js";
import type { ReadOptions } from "../text-lines.js";
import type { Settings } from "./settings.js";

export interface TableOptions extends ReadOptions {
  /** Headings for a file that has none, or in place of its own. */
  readonly columns?: readonly string[];
  /** Settles whether `1,234` and `1.234` are near one or over a thousand. */
  readonly decimal?: "point" | "comma";
}

export interface RowOptions extends ReadOptions {
  /** May be handed the first rows, where they are plain numbers. They are then not given as cells. */
  readonly takePlain?: TakeRow;
}

export interface Row {
  readonly line: number;
  readonly cells: readonly string[];
}

/** Columns of text under their headings, from a plain table or from one block of an export. */
export interface Table {
  readonly headings: readonly string[];
  /** The line of the headings. */
  readonly line: number;
  readonly channel?: number;
  /** Whether nothing shows where the rows begin. */
  readonly lacksHeader?: boolean;
  /** The marks that are decimal in `1.234` and `1,234`, where nothing else in the table says. */
  readonly decimalMarks: string;
  /** How many rows the file says that it has. */
  readonly points?: number;
  /** What the lines above the rows say of each column. */
  readonly settings?: readonly Settings[];
  /** Goes through the text anew, and gives these columns' cells in this order. */
  rows(columns: readonly number[], options?: RowOptions): Iterable<Row>;
}
