import { InputError } from "../../errors.js";
import { LIMITS } from "../../limits.js";
import { type Line, linesBetween, rowPastLimit, textLines, tooManyPoints } from "../text-lines.js";
import { splitComplexColumns } from "./complex-column.js";
import { parseCitifile } from "./parse-citifile.js";
import { parseDelimited } from "./parse-delimited.js";
import type { Table, TableOptions } from "./table.js";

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
