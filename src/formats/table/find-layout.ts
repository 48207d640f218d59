import type { Line } from "../text-lines.js";
import { isMissing, isNumeric } from "./cell-number.js";
import { frequencyColumn, parseHeading } from "./heading.js";
import { SEPARATORS, splitCells } from "./split-cells.js";

export interface Layout {
  readonly separator: string;
  /** Absent where no line names a frequency column. */
  readonly header?: { readonly headings: readonly string[]; readonly line: number };
  /** The rows are the lines after this one. */
  readonly lastTitleLine: number;
}

const COMMENT_MARK = /^\s*("?)(?:#(?![\p{Lu}/0]+[!?]|N\/A|NV)|[!%*]|\/\/|;(?= *\p{L}))[#!%*\s]*/u;
/** So many lines from the end of the sample vote on the separator. */
const VOTERS = 40;

export const isComment = (text: string): boolean => COMMENT_MARK.test(text);

const countNumbers = (cells: readonly string[]): number => cells.filter(isNumeric).length;

/** The one that gives the most lines with two numbers, and then the fewest cells of text. */
function findSeparator(lines: readonly Line[]): string {
  const declared = /^"?sep=(.)"?$/i.exec(lines[0]?.text ?? "")?.[1];
  if (declared) return declared;
  const voters = lines.filter(({ text }) => !isComment(text) && /\d/.test(text)).slice(-VOTERS);
  const scores = SEPARATORS.map((separator) => {
    let score = 0;
    for (const { text } of voters) {
      const cells = splitCells(text, separator);
      // Between commas, `4,1 135,5` would pass for three numbers.
      const spaced = separator === "," && !text.includes('"');
      const numbers = countNumbers(spaced ? cells.filter((cell) => !cell.includes(" ")) : cells);
      const gaps = cells.filter(isMissing).length;
      if (numbers >= 2)
        score += 1 + (separator === " " ? 0.4 : 0.5) * ((numbers + gaps) / cells.length);
    }
    return score;
  });
  const best = Math.max(...scores);
  if (best > 0) return SEPARATORS[scores.indexOf(best)];
  return SEPARATORS.find((separator) => voters.at(-1)?.text.includes(separator)) ?? ",";
}

/** NumPy writes its header as given, so a header's separator may not be that of its rows. */
function splitHeader(text: string, separator: string, width: number): string[] {
  const bare = text.replace(COMMENT_MARK, "$1").replace(/^columns?\s*:/i, "");
  const words = bare.includes('"')
    ? splitCells(bare, " ")
    : (bare.match(/\S+(?:\s+(?:[([][^)\]]*[)\]]|\/ ?\w+))?/g) ?? []);
  const own = separator === " " ? words : splitCells(bare, separator);
  if (separator !== " " && own.length > 1) return own;
  const others = SEPARATORS.slice(0, -1).map((other) => splitCells(bare, other));
  const splits = [...others, bare.trim().split(/\s{2,}/), words];
  return splits.find((cells) => cells.length === width) ?? own;
}

function isHeader(cells: readonly string[]): boolean {
  const mostlyText = 2 * countNumbers(cells) < cells.length;
  return cells.length >= 2 && mostlyText && frequencyColumn(cells.map(parseHeading)) >= 0;
}

/** Joins a row of units to the names above it, or a PRN file's title to the units below it. */
function completeHeadings(cells: string[], above: string[]): string[] {
  const isBareUnit = (cell: string): boolean => parseHeading(cell).name === "" || /^u$/i.test(cell);
  const unitIn = (cell: string): string => cell.replace(/^[([]|[)\]]$/g, "");
  if (isHeader(above) && cells.every((cell) => isBareUnit(cell) || /^[([]/.test(cell))) {
    return above.map((name, index) => (cells[index] ? `${name} (${unitIn(cells[index])})` : name));
  }
  if (above.length !== 1 || !cells.slice(1).every(isBareUnit)) return cells;
  return cells.map((cell, index) => (index > 0 ? `${above[0]}(${unitIn(cell)})` : cell));
}

/** `lines` are the first of the file, enough to reach well into its rows. */
export function findLayout(lines: readonly Line[]): Layout {
  const separator = findSeparator(lines);
  const rows = lines.map(({ text }) => (isComment(text) ? [] : splitCells(text, separator)));
  const isReading = (cells: readonly string[]): boolean => countNumbers(cells) >= 2;
  const width = rows
    .slice(-VOTERS)
    .filter(isReading)
    .reduce((most, cells) => Math.max(most, cells.length), 0);
  let header: Layout["header"];
  let headerIsComment = true;
  let above: string[] = [];
  for (const [index, { text, number }] of lines.entries()) {
    if (isReading(rows[index])) {
      if (header) break;
      // A title may hold numbers too, but readings come one after another.
      if (rows.slice(index, index + 10).filter(isReading).length === 10) break;
      continue;
    }
    if (rows[index].length === 0 && !isComment(text)) continue;
    const cells = splitHeader(text, separator, width);
    const headings = completeHeadings(cells, above);
    const joinsHeader = header !== undefined && headings !== cells;
    const outranked =
      isComment(text) && header && !joinsHeader && (!headerIsComment || cells.length !== width);
    if (isHeader(headings) && !outranked) {
      header = { headings, line: number };
      headerIsComment = isComment(text);
    }
    above = cells;
  }
  if (header) return { separator, header, lastTitleLine: header.line };
  const first = rows.findIndex(isReading);
  return { separator, lastTitleLine: first < 0 ? Infinity : lines[first].number - 1 };
}
