import { atPlace, InputError } from "../../errors.js";
import { LIMITS } from "../../limits.js";
import { type Line, quoted } from "../text-lines.js";
import { bodyRows, records, type TableText } from "./body-rows.js";
import { isMissing, isNumeric } from "./cell-number.js";
import { findLayout, type Layout } from "./find-layout.js";
import { isComment } from "./header-row.js";
import { frequencyColumns, parseHeading } from "./heading.js";
import { splitCells } from "./split-cells.js";
import { splitNumberWarning } from "./split-numbers.js";
import type { Table, TableOptions } from "./table.js";

/** How far past the longest title the layout is sought, and in how much text at most. */
const SAMPLE = { rows: 50, characters: 500_000 };
/** MATLAB prints this above a matrix. */
const COMMON_FACTOR = /^\s*1\.0e[-+]\d+ \*\s*$/;

function firstLines(source: TableText, file?: string): Line[] {
  const sample: Line[] = [];
  let characters = 0;
  for (const line of records(source.lines(), file)) {
    if (COMMON_FACTOR.test(line.text)) {
      throw new InputError(
        "this factor belongs to numbers that were rounded for display; save them with writematrix",
        { file, line: line.number },
      );
    }
    characters += line.text.length;
    if (sample.push(line) > LIMITS.titleRows + SAMPLE.rows || characters > SAMPLE.characters) break;
  }
  return sample;
}

/** With no header, the line just above the rows may be the first of them, with a bad cell. */
function lostRowWarning(
  sample: readonly Line[],
  { separator, header, lastTitleLine }: Layout,
  width: number,
  file?: string,
): string | undefined {
  const above = header ? undefined : sample.find(({ number }) => number === lastTitleLine);
  const cells = above ? splitCells(above.text, separator) : [];
  if (!above || cells.length !== width || !cells.some(isNumeric)) return undefined;
  if (!isNumeric(cells[0]) && !isMissing(cells[0])) return undefined;
  return atPlace(
    `${quoted(above.text)} is taken as a title, and left out; if it is a reading, correct it`,
    { file, line: above.number },
  );
}

/** A table whose cells are set apart by tabs, semicolons, bars, commas or blanks. */
export function parseDelimited(source: TableText, options: TableOptions): Table {
  const { file, columns } = options;
  const sample = firstLines(source, file);
  const layout = findLayout(sample);
  const { separator, header, lastTitleLine } = layout;
  const headings = columns ?? header?.headings ?? [];
  const width = Math.max(headings.length, header?.headings.length ?? 0);
  const [frequency] = frequencyColumns(headings.map(parseHeading));
  const firstRows = sample.filter(({ number, text }) => number > lastTitleLine && !isComment(text));
  return {
    headings,
    lacksHeader: !header,
    line: header?.line ?? (Number.isFinite(lastTitleLine) ? lastTitleLine + 1 : 1),
    assumesPoint: separator !== ";",
    *rows(wanted, { warn } = {}) {
      let isInTitle = columns !== undefined;
      for (const { line, cells } of bodyRows(source, layout, { file, warn })) {
        // A spectrum analyzer lists its settings, such as `Values;1001`, above rows with no header.
        isInTitle &&= /^\p{L}/u.test(cells[frequency] ?? "") && !isMissing(cells[frequency]);
        if (isInTitle) continue;
        if (cells.length > width && cells.slice(width).some(isNumeric)) {
          const commas = separator === "," ? ", and write numbers with no commas in them" : "";
          const title = header ? "" : ", or put a # before a title";
          throw new InputError(
            `the row has ${cells.length} cells under ${width} headings; give each column a heading${commas}${title}`,
            { file, line },
          );
        }
        // Between blanks, a missing cell leaves no trace of which one it was.
        const isShifted =
          separator === " " && cells.length < width && cells.slice(1).every(isNumeric);
        yield { line, cells: wanted.map((column) => (isShifted ? "" : (cells[column] ?? ""))) };
      }
      if (!warn) return;
      const doubts = [
        lostRowWarning(sample, layout, width, file),
        splitNumberWarning(firstRows, separator, headings, Math.max(...wanted), options),
      ];
      for (const doubt of doubts) if (doubt) warn(doubt);
    },
  };
}
