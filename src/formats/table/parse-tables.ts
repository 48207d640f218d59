import { atPlace, InputError } from "../../errors.js";
import { LIMITS } from "../../limits.js";
import { type Line, quoted, rowPastLimit, textLines, tooManyPoints } from "../text-lines.js";
import type { TableText } from "./body-rows.js";
import { complexParts, isMissing } from "./cells.js";
import { parseHeading } from "./heading.js";
import { parseCitifile } from "./parse-citifile.js";
import { parseDelimited } from "./parse-delimited.js";
import { addSetting, type Preamble, settingCells } from "./settings.js";
import type { Table, TableOptions } from "./table.js";

// An instrument's export is lines of settings, then a block of rows, any number of times.

/** A spreadsheet that saves an export again pads a lone word with its separator. */
const alone = (words: string, flags = "i"): RegExp =>
  new RegExp(`^\\uFEFF?[,; \\t]*"?(?:${words})"?[,; \\t]*$`, flags);

/** These open a block that no setting ends. A PNA-X's and a Rigol's have a header inside. */
const BRACKETING = String.raw`BEGIN(?: +(?:CH(\d+)_DATA|\w+))?|# *Begin [\w ]{1,40} Data|\[Filetype ENR\]|Trace\d`;
const BRACKET = alone(BRACKETING);
const CLOSER = alone("END|# *Data Done");
/** These open a block that the next setting ends. */
const MARKER =
  /^[ "]{0,9}(?:DATA"?[,; \t]*$|Trace Data[ "]*(?:[,;\t]|$)|Values[ "]*[,;\t][ "]*\d)/im;
const UNIT_SETTING = /^[ "]{0,9}y[- ](?:axis )?units?[ "]*[,;\t]/im;

const ROW = /^[\s",;]*(?:[-+−]?\.?\d|P_\d)/i;

/** Whether the top of a file has blocks. A plain table may have `Data` as its title. */
const isExport = (top: string): boolean =>
  alone(BRACKETING, "im").test(top) || (MARKER.test(top) && UNIT_SETTING.test(top));

interface Block {
  readonly opener: Line;
  readonly isBracketed: boolean;
  /** Its header, or else its first row. */
  first?: Line;
  firstRow?: Line;
  end?: Line;
  rows: number;
  /** The settings as they stood at its first row. */
  preamble: Preamble;
}

const declaredPoints = ({ preamble }: Block): number | undefined =>
  Number.parseInt(preamble.points?.[0][0] ?? "", 10) || undefined;

/** Rows below a whole block are something else, such as a list of peaks. */
function reportStrayRow(line: Line, block: Block, { file, warn }: TableOptions): void {
  const { end = line } = block;
  if (block.isBracketed || block.rows === declaredPoints(block)) {
    const cause = `rows follow the end of the data, ${quoted(end.text.trim())} on line ${end.number}, and are left out`;
    warn?.(atPlace(cause, { file, line: line.number }));
    return;
  }
  throw new InputError(`${quoted(end.text)} stands among the rows; correct it, or remove it`, {
    file,
    line: end.number,
  });
}

const tooManyTraces = (file?: string): InputError =>
  new InputError(`is over the limit of ${LIMITS.traces} channels or traces; export fewer`, {
    file,
  });

function splitBlocks(text: string, options: TableOptions): Block[] {
  const { file } = options;
  const blocks: Block[] = [];
  const preamble: Preamble = {};
  let open: Block | undefined;
  let reported: Block | undefined;
  let settingLines = 0;
  for (const line of textLines(text, file)) {
    if (ROW.test(line.text)) {
      const last = blocks.at(-1);
      if (open && open.rows++ === 0) {
        [open.firstRow, open.preamble] = [line, { ...preamble }];
        open.first ??= line;
        preamble.name = [[String(blocks.length + 1)]];
      } else if (open && open.rows > LIMITS.points)
        throw tooManyPoints({ file, line: line.number });
      else if (!open && last && last !== reported && /\d[\s",;]+[-+]?\.?\d/.test(line.text)) {
        reportStrayRow(line, last, options);
        reported = last;
      }
      continue;
    }
    if (++settingLines > LIMITS.settingLines) {
      const cause = `is over the limit of ${LIMITS.settingLines} lines of settings; export fewer`;
      throw new InputError(cause, { file, line: line.number });
    }
    const cells = settingCells(line.text);
    const isBracketed = BRACKET.test(line.text);
    const opens = isBracketed || MARKER.test(line.text);
    const isSetting = /^\p{L}/u.test(cells[0]) && !isMissing(cells[0]);
    const ends = opens || CLOSER.test(line.text) || (isSetting && !open?.isBracketed && open?.rows);
    if (open && ends) [open.end, open] = [line, undefined];
    if (open?.isBracketed) open.first ??= line;
    else addSetting(preamble, cells);
    if (!opens) continue;
    open = { opener: line, isBracketed, rows: 0, preamble: { ...preamble } };
    if (blocks.push(open) > LIMITS.traces) throw tooManyTraces(file);
  }
  return blocks;
}

/** A row's numbers and units, between any separators. */
function fields(text: string): string[] {
  const hasDecimalCommas = !text.includes(".") && /[;\t]|\d +-?\d/.test(text);
  const plain = hasDecimalCommas ? text.replace(/(?<=\d),(?=\d)/g, ".") : text;
  return plain.match(/[^\s,;="]+/g) ?? [];
}

/** Keysight's ENR file: frequency [unit] ENR [dB], then uncertainties and reflections that are not used. */
function enrRow(text: string): string {
  const [frequency, ...rest] = fields(text);
  const unit = /hz$/i.test(rest[0] ?? "") ? rest.shift() : "";
  const [enr = "", next = ""] = rest;
  return `${frequency}${unit}\t${enr}${/^[KCF]$/i.test(next) ? next : ""}`;
}

/** Anritsu's `P_0=-70.0 , 1000.0 MHz`, which has the level first. */
function labelledRow(text: string): string {
  const [, level = "", frequency = "", unit = ""] = fields(text);
  return `${frequency}${unit}\t${level}`;
}

/** A table for each block that has rows. */
function parseExport(text: string, options: TableOptions): Table[] {
  return splitBlocks(text, options).flatMap((block) => {
    const { opener, firstRow, end, preamble } = block;
    const isEnr = /ENR/i.test(opener.text);
    const isLabelled = /^\W*P_/i.test(firstRow?.text ?? "");
    const first = isEnr || isLabelled ? firstRow : block.first;
    if (!first) return [];
    const asRow = isEnr ? enrRow : labelledRow;
    const rewrite = (line: string): string =>
      ROW.test(line) ? asRow(line) : fields(line).join(" ");
    const source = {
      text: text.slice(first.offset, end?.offset),
      number: first.number,
      isLast: !end,
      rewrite: isEnr || isLabelled ? rewrite : undefined,
    };
    const columns = options.columns ?? (isEnr ? ["Frequency (Hz)", "ENR (dB)"] : undefined);
    const table = parseDelimited(source, { ...options, columns }, preamble);
    // A trace takes up to three columns: its frequencies and two parts.
    if (table.headings.length > 3 * LIMITS.traces) throw tooManyTraces(options.file);
    const channel = Number(BRACKET.exec(opener.text)?.[1] ?? preamble.window?.[0][0]) || undefined;
    return [{ ...table, channel, points: declaredPoints(block) }];
  });
}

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
