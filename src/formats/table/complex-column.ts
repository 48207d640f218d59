import { complexParts } from "./cell-number.js";
import { parseHeading } from "./heading.js";
import type { Table } from "./table.js";

/** So many rows are searched for a complex cell. */
const EVIDENCE_ROWS = 100;
/** Each search goes through the text anew. */
const MOST_COLUMNS = 8;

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
    *rows(wanted, options) {
      const own = wanted.map((index) => (index > column ? index - 1 : index));
      for (const { line, cells } of table.rows(own, options)) {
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
export function splitComplexColumns(table: Table): Table {
  const candidates = table.headings.flatMap((heading, column) => {
    const { name, unit } = parseHeading(heading);
    return unit === "" && /^(s[12][12]|gamma|γ|refl\w*)$/.test(name) ? [column] : [];
  });
  return candidates
    .slice(0, MOST_COLUMNS)
    .filter((column) => isComplexColumn(table, column))
    .reduceRight(splitComplexColumn, table);
}
