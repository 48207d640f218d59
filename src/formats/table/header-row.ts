import { findUnit } from "../units.js";
import { holdsNumber } from "./cell-number.js";
import { frequencyColumns, parseHeading } from "./heading.js";
import { SEPARATORS, splitCells } from "./split-cells.js";

/** A spreadsheet's errors, such as `#N/A` and `#DIV/0!`, are cells and not comments. */
const COMMENT_MARK = /^\s*("?)(?:#(?![\p{Lu}/0]+[!?]|N\/A|NV\b)|[!%*]|\/\/|; +(?=\p{L}))[#!%*\s]*/u;
/** A PRN file's first line: the trace's name and its display format. */
const PRN_TITLE = /^"?([^"]{1,60} (?:log ?mag|lin ?mag|real|imag\w*|phase|smith|polar))"?[,\s]*$/i;

export const isComment = (text: string): boolean => COMMENT_MARK.test(text);

/** NumPy writes its header as given, so a header's separator may not be that of its rows. */
export function splitHeader(text: string, separator: string, width: number): string[] {
  const bare = text.replace(COMMENT_MARK, "$1").replace(/^(columns?|units?)\s*:/i, "");
  const words = bare.includes('"')
    ? splitCells(bare, " ")
    : (bare.match(/\S+(?:\s+(?:[([][^)\]]{0,40}[)\]]|\/ ?\w+))?/g) ?? []);
  const own = separator === " " ? words : splitCells(bare, separator);
  if (separator !== " " && own.length > 1) {
    // A lone # may head a column of row numbers.
    const marked = splitCells(text, separator);
    return own.length < width && marked.length === width ? marked : own;
  }
  const others = SEPARATORS.slice(0, -1).map((other) => splitCells(bare, other));
  const splits = [...others, bare.trim().split(/\s{2,}/), words];
  return splits.find((cells) => cells.length === width) ?? own;
}

export function isHeader(cells: readonly string[]): boolean {
  const mostlyText = 2 * cells.filter(holdsNumber).length < cells.length;
  return cells.length >= 2 && mostlyText && frequencyColumns(cells.map(parseHeading)).length > 0;
}

const unitIn = (cell = ""): string => cell.replace(/^[([]|[)\]]$/g, "").replace(/^-+$/, "");
const isUnit = (cell: string): boolean =>
  /^([([].*|u|a\.u\.)$/i.test(cell) || (parseHeading(cell).name === "" && !cell.includes("("));

/** The headings with the row of units that stands under them, if that is what `cells` are. */
export function withUnits(
  names: readonly string[],
  cells: readonly string[],
): string[] | undefined {
  // Other columns may have any unit, where that of the frequency shows what the row is.
  const underFrequency = cells[frequencyColumns(names.map(parseHeading))[0]];
  const hasHertz = findUnit(unitIn(underFrequency), "frequency") && !cells.some(holdsNumber);
  if (!hasHertz && !cells.every(isUnit)) return undefined;
  return names.map((name, index) => {
    const [own, unit] = [parseHeading(name).unit, unitIn(cells[index])];
    return unit === "" || own.toLowerCase() === unit.toLowerCase() ? name : `${name} (${unit})`;
  });
}

/** A PRN file's header gives only units, and leaves the trace's name to the title above it. */
export function withTitle(cells: readonly string[], above: string): readonly string[] {
  const title = PRN_TITLE.exec(above.trim())?.[1];
  const [frequency, ...units] = cells;
  if (!title || frequency === undefined || !units.every(isUnit)) return cells;
  return [
    frequency,
    ...(units.length > 0 ? units : [""]).map((unit) => `${title}(${unitIn(unit)})`),
  ];
}
