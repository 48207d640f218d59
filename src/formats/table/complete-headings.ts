import type { Line } from "../text-lines.js";
import { frequencyParts } from "./cell-number.js";
import { frequencyColumns, parseHeading } from "./heading.js";
import { splitCells } from "./split-cells.js";

/** R quotes its row numbers. pandas counts from 0, and leaves a blank above them. */
function lacksRowNumbers(
  width: number,
  [header, ...rows]: readonly Line[],
  separator: string,
): boolean {
  const cells = rows.map(({ text }) => splitCells(text, separator));
  if (cells.length < 2 || !cells.some(({ length }) => length === width + 1)) return false;
  const byR = rows.every(({ text }) => /^"\d+"[^"]{2}/.test(text));
  const byPandas =
    separator === " " &&
    header.text.startsWith(" ") &&
    cells.every(([first], row) => first === String(row));
  return byR || byPandas;
}

/** An editor lines headings up with more tabs than the rows need. pandas counts rows under a blank. */
function withoutPadding(
  headings: readonly string[],
  [, ...rows]: readonly Line[],
  separator: string,
): readonly string[] {
  const named = headings.filter((heading) => heading !== "");
  if (separator !== "\t" || named.length === headings.length) return headings;
  const fitsNamed = rows.every(({ text }) => text.split("\t").length === named.length);
  const countsRows = rows.every(({ text }, row) => text.startsWith(`${row}\t`));
  return fitsNamed && !countsRows ? named : headings;
}

/** The headings, with what the header leaves to its rows. `lines` begin with the header's last. */
export function completeHeadings(
  written: readonly string[],
  lines: readonly Line[],
  separator: string,
): readonly string[] {
  const headings = lacksRowNumbers(written.length, lines, separator)
    ? ["", ...written]
    : withoutPadding(written, lines, separator);
  const [column] = frequencyColumns(headings.map(parseHeading));
  const cellsHaveUnit =
    lines.length > 1 &&
    lines.slice(1).every(({ text }) => frequencyParts(splitCells(text, separator)[column] ?? ""));
  return cellsHaveUnit && parseHeading(headings[column]).unit === ""
    ? headings.with(column, `${headings[column]} (Hz)`)
    : headings;
}
