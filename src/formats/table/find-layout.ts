import type { Line } from "../text-lines.js";
import { holdsNumber, isMissing, isNumeric } from "./cell-number.js";
import { completeHeadings } from "./complete-headings.js";
import { isComment, isHeader, splitHeader, withTitle, withUnits } from "./header-row.js";
import { frequencyColumns, parseHeading, plainName } from "./heading.js";
import { SEPARATORS, splitCells } from "./split-cells.js";

export interface Layout {
  readonly separator: string;
  /** Absent where no line names a frequency column. */
  readonly header?: { readonly headings: readonly string[]; readonly line: number };
  /** The rows are the lines after this one. */
  readonly lastTitleLine: number;
}

/** So many lines from the end of the sample vote on the separator. */
const VOTERS = 40;
/** So many rows of numbers together are the table, and no title. */
const RUN = 25;

const countNumbers = (cells: readonly string[]): number => cells.filter(holdsNumber).length;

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
      const share = (numbers + cells.filter(isMissing).length) / cells.length;
      // Blanks hide empty cells and may only be padding, so they lose a close vote.
      if (numbers >= 2) score += 1 + share * (separator === " " ? 0.4 : 0.5);
    }
    return score;
  });
  const best = Math.max(...scores);
  if (best > 0) return SEPARATORS[scores.indexOf(best)];
  return SEPARATORS.find((separator) => voters.at(-1)?.text.includes(separator)) ?? ",";
}

const frequencyOf = (headings: readonly string[]): number =>
  frequencyColumns(headings.map(parseHeading))[0];

const hasUnit = (headings: readonly string[]): boolean =>
  parseHeading(headings[frequencyOf(headings)] ?? "").unit !== "";

/** Whether a comment among the rows heads them anew, with other names or units. */
export function isOtherHeader(comment: string, { separator, header }: Layout): boolean {
  if (!header || !/hz/i.test(comment)) return false;
  const cells = splitHeader(comment, separator, header.headings.length);
  if (cells.length !== header.headings.length || !isHeader(cells) || !hasUnit(cells)) return false;
  const isNamed =
    parseHeading(cells[frequencyOf(cells)]).name ===
    parseHeading(header.headings[frequencyOf(header.headings)]).name;
  return isNamed && plainName(cells.join()) !== plainName(header.headings.join());
}

/** The last line above the readings that names a frequency column. */
function findHeader(
  lines: readonly Line[],
  rows: readonly (readonly string[])[],
  readings: readonly boolean[],
  split: (text: string) => string[],
): Layout["header"] {
  let header: Layout["header"];
  let headerIsComment = true;
  for (const [index, { text, number }] of lines.entries()) {
    if (readings[index]) {
      // A title may hold numbers too, but a reading has a frequency, and others follow it.
      const frequency = header && rows[index][frequencyOf(header.headings)];
      if (frequency !== undefined && holdsNumber(frequency)) break;
      if (readings.slice(index, index + RUN).filter(Boolean).length === RUN) break;
      continue;
    }
    const cells = split(text);
    const follows = header?.line === lines[index - 1]?.number;
    const joined = header && follows ? withUnits(header.headings, cells) : undefined;
    const headings = joined ?? withTitle(cells, lines[index - 1]?.text ?? "");
    const isRemark = isComment(text) && header && (!headerIsComment || !hasUnit(headings));
    if (joined || (isHeader(headings) && !isRemark)) {
      header = { headings, line: number };
      headerIsComment &&= isComment(text);
    }
  }
  return header;
}

/** `lines` are the first of the file, enough to reach well into its rows. */
export function findLayout(lines: readonly Line[]): Layout {
  const separator = findSeparator(lines);
  const rows = lines.map(({ text }) => (isComment(text) ? [] : splitCells(text, separator)));
  const readings = rows.map((cells) => countNumbers(cells) >= 2);
  const widths = rows.filter((_, index) => readings[index]).map(({ length }) => length);
  const width = Math.max(0, ...widths.slice(-VOTERS));
  const header = findHeader(lines, rows, readings, (text) => splitHeader(text, separator, width));
  if (header) {
    const below = lines.filter(
      ({ number }, index) => number === header.line || (number > header.line && readings[index]),
    );
    const headings = completeHeadings(header.headings, below, separator);
    return { separator, header: { ...header, headings }, lastTitleLine: header.line };
  }
  const first = rows.findIndex(
    ([start = "", ...rest], index) =>
      readings[index] || (isNumeric(start) && rest.every(isMissing)),
  );
  return { separator, lastTitleLine: first < 0 ? Infinity : lines[first].number - 1 };
}
