import { InputError } from "../../errors.js";
import { isSameGrid } from "../../rf/resample.js";
import {
  frequencyColumns,
  type Heading,
  parseHeading,
  plainName,
  type Scale,
  scaleOf,
} from "../table/heading.js";
import { parseTables } from "../table/parse-tables.js";
import { readSweep, requireFrequencyColumn, type SweepColumns } from "../table/read-sweep.js";
import type { Table, TableOptions } from "../table/table.js";
import { quoted } from "../text-lines.js";

export interface TraceOptions extends TableOptions {
  readonly trace?: string;
  readonly channel?: number;
  /** Further files of the same sweep, from an instrument that saves one quantity in each. */
  readonly companions?: readonly { readonly text: string; readonly options: TraceOptions }[];
}

/** One column other than the frequency. */
export interface Column extends Heading {
  readonly table: Table;
  readonly index: number;
  readonly scale: Scale;
  /** Those of its own file. */
  readonly options: TraceOptions;
  /** Whether the manifest's `trace` names it. */
  readonly isPicked: boolean;
}

export function columnError(cause: string, { text, table, options }: Column): InputError {
  return new InputError(`${quoted(text)} ${cause}`, { file: options.file, line: table.line });
}

function listed(columns: readonly Column[]): string {
  const several = columns.some(({ table }) => table.channel !== columns[0].table.channel);
  const names = columns
    .slice(0, 12)
    .map(({ text, table }) => quoted(text) + (several ? ` in channel ${table.channel}` : ""));
  return names.join(", ") + (columns.length > names.length ? " and more" : "");
}

/** Those that `trace` names: by their whole heading, by their name or title, or else by their place. */
function namedBy(trace: string, columns: readonly Column[]): readonly Column[] {
  const wanted = plainName(trace);
  const hasNumbers = columns.some(({ name }) => /^trace\d/.test(name));
  const titled = columns.filter(({ table, index }) =>
    [wanted, wanted.replace("trace", "")].includes(plainName(table.settings?.[index].name ?? "?")),
  );
  const matches = [
    columns.filter(({ text }) => plainName(text) === wanted),
    columns.filter(({ name }) => name === wanted || name === `trace${wanted}`),
    titled.length === 1 ? titled : [],
    columns.filter((_, place) => !hasNumbers && String(place + 1) === wanted),
  ];
  return matches.find(({ length }) => length > 0) ?? [];
}

function columnsOfFile(text: string, options: TraceOptions): Column[] {
  const { file, channel, trace } = options;
  const all = parseTables(text, options);
  const tables = all.filter((table) => channel === undefined || table.channel === channel);
  if (tables.length === 0) {
    const which = channel === undefined ? "" : ` in channel ${channel}`;
    throw new InputError(`has no data${which}; check the file against the manifest`, { file });
  }
  const columns = tables.flatMap((table) => {
    const headings = table.headings.map(parseHeading);
    const frequencies = new Set(frequencyColumns(headings));
    return headings.flatMap((heading, index): Column[] =>
      frequencies.size === 0 || frequencies.has(index) || heading.text === ""
        ? []
        : [{ ...heading, table, index, scale: scaleOf(heading.unit), options, isPicked: false }],
    );
  });
  if (columns.length === 0) requireFrequencyColumn(tables[0], file);
  if (trace === undefined) return columns;
  const picked = new Set(namedBy(trace, columns));
  if (picked.size > 0)
    return columns.map((column) => ({ ...column, isPicked: picked.has(column) }));
  throw new InputError(`has no trace ${quoted(trace)}; it has ${listed(columns)}`, { file });
}

/** The columns of a table or an export, in the manifest's `channel` if it gives one. */
export function readColumns(text: string, options: TraceOptions): Column[] {
  const files = [{ text, options }, ...(options.companions ?? [])];
  return files.flatMap((file) => columnsOfFile(file.text, file.options));
}

/** Whether two columns can be of one measurement. Channels may differ in anything. */
export const areBeside = (a: Column, b: Column): boolean =>
  a.table.channel === b.table.channel || a.options !== b.options;

export const isSecondOfPair = ({ scale }: Column): boolean =>
  scale === "imaginary" || scale === "degrees" || scale === "radians";

/** The other half of a complex trace: its angle, or its imaginary part. */
export function secondOfPair(first: Column, columns: readonly Column[]): Column | undefined {
  const scales = first.scale === "real" ? ["imaginary"] : ["degrees", "radians"];
  const seconds = columns.filter(
    (other) => scales.includes(other.scale) && areBeside(first, other),
  );
  const named = seconds.filter(({ name }) => name === first.name);
  const own = named.filter(({ table }) => table === first.table);
  const nameless = seconds.find(
    ({ name, index, table }) => name === "" && (table !== first.table || index === first.index + 1),
  );
  return own.find(({ index }) => index > first.index) ?? own[0] ?? named[0] ?? nameless;
}

/** What to look for. */
export interface Role {
  /** Such as "the gain". */
  readonly what: string;
  /** A heading that would do. */
  readonly example: string;
  /** Patterns for a column's name, the most direct first. */
  readonly names: readonly RegExp[];
}

/** The one column that `trace` names, or else that plays this role. Where two could, the user must say. */
export function chooseColumn(
  columns: readonly Column[],
  { what, example, names }: Role,
  { file }: TraceOptions,
): Column {
  const usable = columns.filter((column) => !isSecondOfPair(column));
  const ranks = columns.some(({ isPicked }) => isPicked)
    ? [usable.filter(({ isPicked }) => isPicked)]
    : names.map((pattern) => usable.filter(({ name }) => pattern.test(name)));
  const fitting = ranks.flat();
  const inOneChannel = fitting.every((column) => areBeside(column, fitting[0]));
  const found = (inOneChannel && ranks.find((rank) => rank.length > 0)) || fitting;
  if (found.length === 1) return found[0];
  const place = { file, line: (found[0] ?? columns[0])?.table.line };
  if (found.length === 0) {
    throw new InputError(
      `no column is known as ${what} among ${listed(columns) || "its headings"}; head one ${example}, or give "trace" or "columns" in the manifest`,
      place,
    );
  }
  const [{ text, name }, second] = found;
  const trace = /^trace(\w+)$/.exec(name)?.[1].toUpperCase() ?? text.slice(0, 60);
  const key = inOneChannel
    ? `trace: ${text === second.text ? "NUMBER" : trace}`
    : "channel: NUMBER";
  throw new InputError(
    `${what} could be any of ${listed(found)}; say which in the manifest, as in { file: NAME, ${key} }`,
    place,
  );
}

/** These columns against rising frequency. Those of different blocks or files must share a sweep. */
export function readTogether(columns: readonly Column[]): SweepColumns {
  const values: Float64Array[] = [];
  let frequencies: Float64Array | undefined;
  for (const table of new Set(columns.map((column) => column.table))) {
    const own = columns.filter((column) => column.table === table);
    const indices = own.map(({ index }) => index);
    const sweep = readSweep(table, indices, own[0].options);
    frequencies ??= sweep.frequencies;
    if (!isSameGrid(frequencies, sweep.frequencies)) {
      const other = `${quoted(columns[0].text)} in ${columns[0].options.file ?? "the same file"}`;
      throw columnError(`has other frequencies than ${other}; save both from one sweep`, own[0]);
    }
    for (const [place, column] of own.entries())
      values[columns.indexOf(column)] = sweep.values[place];
  }
  return { frequencies: frequencies ?? new Float64Array(), values };
}
