import { InputError } from "../../errors.js";
import { LIMITS } from "../../limits.js";
import { parseNumber } from "../number-text.js";
import { type Line, linesBetween, quoted, textLines, tooManyPoints } from "../text-lines.js";
import type { Table } from "./table.js";

const PARTS: ReadonlyMap<string, readonly string[]> = new Map([
  ["RI", ["REAL", "IMAG"]],
  ["MAGANGLE", ["MAG", "DEG"]],
  ["DBANGLE", ["DB", "DEG"]],
  ["MAG", ["MAG"]],
  ["DB", ["DB"]],
]);

/** The lines between a BEGIN and its END. */
interface List {
  readonly begin: Line;
  end?: Line;
  count: number;
}

interface DataColumn {
  readonly heading: string;
  readonly list: number;
  /** Its place in each line of the list, and how many places there are. */
  readonly part: number;
  readonly parts: number;
}

/** All from one CITIFILE line to the next. */
interface Package {
  readonly line: number;
  channel?: number;
  points?: number;
  readonly columns: DataColumn[];
  readonly frequencies: string[];
  readonly lists: List[];
}

const isRemark = (text: string): boolean => /^\s*([#!]|COMMENT\b|CONSTANT\b)/i.test(text);

/** Takes in one line that is outside the lists of data, or says what is wrong with it. */
function declare(into: Package, [word, ...rest]: readonly string[]): string | undefined {
  const keyword = word.toUpperCase();
  if (keyword === "NAME") into.channel = Number(/^CH(\d+)/i.exec(rest[0] ?? "")?.[1]) || undefined;
  else if (keyword === "VAR") {
    if (into.points !== undefined || !/^freq/i.test(rest[0] ?? "")) {
      return "sweeps something other than frequency; export one frequency sweep";
    }
    into.points = Number(rest.at(-1));
    if (!Number.isInteger(into.points)) return "does not end with a count of points; correct it";
  } else if (keyword === "DATA") {
    const parts = PARTS.get(rest.pop()?.toUpperCase() ?? "");
    if (!parts) return `has a format other than ${[...PARTS.keys()].join(", ")}; export it as RI`;
    const list = (into.columns.at(-1)?.list ?? -1) + 1;
    into.columns.push(
      ...parts.map((unit, part) => ({
        heading: `${rest.join(" ")}(${unit})`,
        list,
        part,
        parts: parts.length,
      })),
    );
  } else if (keyword === "SEG") {
    const [start, stop, count] = rest.map(parseNumber);
    if (!(into.frequencies.length + count <= (into.points ?? 0) && Number.isFinite(start + stop))) {
      return "is not a start, a stop and a count that fit the VAR line; correct it";
    }
    for (let index = 0; index < count; index++) {
      into.frequencies.push(String(start + ((stop - start) * index) / Math.max(1, count - 1)));
    }
  } else if (!Number.isNaN(parseNumber(word))) {
    if (into.frequencies.push(word) > (into.points ?? 0))
      return "is past the VAR line's count; correct it";
  } else if (!/^(VAR|SEG)_LIST_(BEGIN|END)$/.test(keyword)) {
    return "is not part of a CITIfile; correct it, or put a # before it";
  }
  return undefined;
}

function splitPackages(text: string, file?: string): Package[] {
  const packages: Package[] = [];
  let open: List | undefined;
  for (const line of textLines(text, file)) {
    if (isRemark(line.text)) continue;
    const content = line.text.trim();
    const current = packages[packages.length - 1];
    if (open && /^END$/i.test(content)) [open.end, open] = [line, undefined];
    else if (open) open.count++;
    else if (!current || /^CITIFILE/i.test(content)) {
      packages.push({ line: line.number, columns: [], frequencies: [], lists: [] });
    } else if (/^BEGIN$/i.test(content)) {
      open = { begin: line, count: 0 };
      current.lists.push(open);
    } else {
      const problem = declare(current, content.split(/\s+/));
      const place = { file, line: line.number };
      if (problem) throw new InputError(`${quoted(content)} ${problem}`, place);
      if ((current.points ?? 0) > LIMITS.points) throw tooManyPoints(place);
    }
    if (Math.max(packages.length, current?.lists.length, current?.columns.length) > LIMITS.traces) {
      throw new InputError(`is over the limit of ${LIMITS.traces} traces; export fewer`, { file });
    }
  }
  return packages;
}

function requireWhole({ line, points, columns, frequencies, lists }: Package, file?: string): void {
  const traces = (columns.at(-1)?.list ?? -1) + 1;
  const short = lists.find(({ count, end }) => count !== points || !end);
  if (frequencies.length === points && lists.length === traces && !short) return;
  const found = short
    ? `this list has ${short.count} rows${short.end ? "" : " and no END"}`
    : `there are ${frequencies.length} frequencies and ${lists.length} lists`;
  throw new InputError(
    `the traces and points declared are ${traces} and ${points ?? 0}, but ${found}; check that the file is whole`,
    { file, line: short?.begin.number ?? line },
  );
}

function* listLines(text: string, { begin, end }: List, file?: string): Generator<Line> {
  for (const line of linesBetween(text, begin, end, file)) {
    if (line.number > begin.number && !isRemark(line.text)) yield line;
  }
}

/** One part of a line such as `0.5,-0.25`. Decimal commas would make more parts than its format has. */
function partOf({ text, number }: Line, { part, parts }: DataColumn, file?: string): string {
  const cells = text.split(",");
  if (cells.length > parts && cells.slice(parts).some((cell) => Number(cell) !== 0)) {
    throw new InputError(
      `${quoted(text)} has ${cells.length} parts, but its DATA line declares ${parts}; write numbers with no commas in them`,
      { file, line: number },
    );
  }
  return (cells[part] ?? "").trim();
}

/** A table for each package of a CITIfile. */
export function parseCitifile(text: string, file?: string): Table[] {
  return splitPackages(text, file).map((found) => {
    requireWhole(found, file);
    const { line, channel, columns, frequencies, lists } = found;
    return {
      headings: ["Freq(Hz)", ...columns.map(({ heading }) => heading)],
      line,
      channel,
      decimalMarks: ".",
      *rows(wanted) {
        const readers = wanted.map((column) =>
          column === 0 ? undefined : listLines(text, lists[columns[column - 1].list], file),
        );
        for (const frequency of frequencies) {
          const read = readers.map((reader): Line | undefined => reader?.next().value);
          const cells = read.map((entry, index) =>
            entry ? partOf(entry, columns[wanted[index] - 1], file) : frequency,
          );
          yield { line: read.at(-1)?.number ?? line, cells };
        }
      },
    };
  });
}
