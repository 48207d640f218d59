import { InputError } from "../../errors.js";
import { LIMITS } from "../../limits.js";
import { type Line, linesBetween, rowPastLimit, textLines, tooManyPoints } from "../text-lines.js";
import { complexParts } from "./cells.js";
import { parseHeading } from "./heading.js";
import { parseCitifile } from "./parse-citifile.js";
import { parseDelimited } from "./parse-delimited.js";
import type { Table, TableOptions } from "./table.js";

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

/** A spreadsheet that saves an export again pads these lines with its separator. */
const BEGIN = /^[,; \t]*"?BEGIN +(?:CH(\d+)_DATA|\w+)"?[,; \t]*$/im;
const END = /^[,;\s]*"?END"?[,;\s]*$/i;

const endsAbruptly = (text: string): boolean => !/[\r\n,;\t"]/.test(text.slice(-1));

/** A PNA-X's CSV export has a block for each channel, and may lack its last END. */
function parseChannels(text: string, options: TableOptions): Table[] {
  const { file } = options;
  const blocks: { readonly channel?: number; first?: Line; end?: Line }[] = [];
  for (const line of textLines(text, file)) {
    const begin = BEGIN.exec(line.text);
    const block = blocks.at(-1);
    if (block && (begin || END.test(line.text))) block.end ??= line;
    else if (block && !block.end) block.first ??= line;
    if (begin && blocks.push({ channel: Number(begin[1]) || undefined }) > LIMITS.traces) {
      throw new InputError(`is over the limit of ${LIMITS.traces} channels; export fewer`, {
        file,
      });
    }
  }
  return blocks.flatMap(({ channel, first, end }) => {
    if (!first) return [];
    const source = {
      lines: () => linesBetween(text, first, end, file),
      endsAbruptly: !end && endsAbruptly(text),
    };
    return [{ ...parseDelimited(source, options), channel }];
  });
}

/** The tables in a CSV file of any dialect, or in a PNA-X's CSV, PRN or CITIfile export. */
export function parseTables(text: string, options: TableOptions = {}): Table[] {
  const { file } = options;
  if (!/\S/.test(text)) throw new InputError("is empty; save it again", { file });
  const top = text.slice(0, LIMITS.lineCharacters);
  if (/^\uFEFF?CITIFILE\b/im.test(top)) return parseCitifile(text, file);
  const requireFewRows = (firstLine: number): void => {
    if (rowPastLimit(text, firstLine).length > 0) throw tooManyPoints({ file });
  };
  if (BEGIN.test(top)) {
    requireFewRows(1);
    return parseChannels(text, options);
  }
  const source = { lines: () => textLines(text, file), endsAbruptly: endsAbruptly(text) };
  const table = parseDelimited(source, options);
  requireFewRows(table.lacksHeader ? table.line : table.line + 1);
  return [splitComplexColumns(table)];
}
