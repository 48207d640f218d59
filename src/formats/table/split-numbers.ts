import { atPlace } from "../../errors.js";
import { type Line, quoted } from "../text-lines.js";
import { isNumeric } from "./cell-number.js";
import { parseHeading } from "./heading.js";
import { splitCells } from "./split-cells.js";
import type { TableOptions } from "./table.js";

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
