import { InputError } from "../../errors.js";
import { LIMITS } from "../../limits.js";
import { rowPastLimit, tooManyPoints } from "../text-lines.js";
import type { TableText } from "./body-rows.js";
import { complexParts } from "./cells.js";
import { parseHeading } from "./heading.js";
import { parseCitifile } from "./parse-citifile.js";
import { parseDelimited } from "./parse-delimited.js";
import { isExport, parseExport } from "./parse-export.js";
import type { Table, TableOptions } from "./table.js";

/** So many rows are searched for a complex cell. */
const EVIDENCE_ROWS = 100;
/** Each search goes through the text anew. */
const MAX_COLUMNS = 8;

function isComplexColumn(table: Table, column: number): boolean {
  let rows = 0;
  for (const { cells } of table.rows([column])) {
    if (complexParts(cells[0])) return true;
    if (++rows === EVIDENCE_ROWS) break;
  }
  return false;
}

/** The table with a column of complex cells made two: the real parts, then the imaginary ones. */
function splitComplexColumn(table: Table, column: number): Table {
  const heading = table.headings[column];
  return {
    ...table,
    headings: table.headings.toSpliced(column, 1, `${heading} (real)`, `${heading} (imag)`),
    settings: undefined,
    *rows(wanted, options) {
      const own = wanted.map((index) => (index > column ? index - 1 : index));
      for (const { line, cells } of table.rows(own, { ...options, takePlain: undefined })) {
        const parts = cells.map((cell, place) =>
          own[place] === column
            ? (complexParts(cell) ?? [cell, "0"])[wanted[place] - column]
            : cell,
        );
        yield { line, cells: parts };
      }
    },
  };
}

/** Splits the S-parameters and reflections that NumPy, pandas and MATLAB write as one cell each. */
function splitComplexColumns(table: Table): Table {
  const candidates = table.headings.flatMap((heading, column) => {
    const { name, unit } = parseHeading(heading);
    return unit === "" && /^(s[12][12]|gamma|γ|refl\w*)$/.test(name) ? [column] : [];
  });
  return candidates
    .slice(0, MAX_COLUMNS)
    .filter((column) => isComplexColumn(table, column))
    .reduceRight(splitComplexColumn, table);
}

/** A tinySA sets its frequency apart with a comma, and its traces with blanks. */
const BLANKS_IN_CELL = /^"?\d[\d.e+]{0,30}"?([,;\t])[ "]*-?\d+\.\d+(?: +-?\d+\.\d+)+[ "]*\1?$/im;

function toOneSeparator(top: string): TableText["rewrite"] {
  const separator = BLANKS_IN_CELL.exec(top)?.[1];
  if (!separator) return undefined;
  return (line) => line.replace(/(?<=\d) +(?=-?\d)/g, separator).replaceAll('"', "");
}

/** The tables in a CSV file of any dialect, a CITIfile or an instrument's export. */
export function parseTables(text: string, options: TableOptions = {}): Table[] {
  const { file } = options;
  if (!/\S/.test(text)) throw new InputError("is empty; save it again", { file });
  const top = text.slice(0, LIMITS.lineCharacters);
  if (/^\uFEFF?CITIFILE\b/im.test(top)) return parseCitifile(text, file);
  if (isExport(top)) return parseExport(text, options);
  const source = { text, number: 1, isLast: true, rewrite: toOneSeparator(top) };
  const table = parseDelimited(source, options);
  const firstRow = table.lacksHeader ? table.line : table.line + 1;
  if (rowPastLimit(text, firstRow).length > 0) throw tooManyPoints({ file });
  return [splitComplexColumns(table)];
}
