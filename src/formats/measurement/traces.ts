import { InputError } from "../../errors.js";
import { frequencyColumns, type Heading, parseHeading, plainName } from "../table/heading.js";
import { parseTables } from "../table/parse-tables.js";
import { requireFrequencyColumn } from "../table/read-sweep.js";
import type { Table, TableOptions } from "../table/table.js";
import { quoted } from "../text-lines.js";
import { findUnit, type Unit } from "../units.js";

export interface TraceOptions extends TableOptions {
  readonly trace?: string;
  readonly channel?: number;
}

/** The scale that a column's unit stands for. */
export type Scale = (typeof SCALES)[number][0] | "kelvin" | "unknown";

const SCALES = [
  ["none", /^$/],
  ["dB", /^(db|log ?mag)$/i],
  ["dBm", /^dbm$/i],
  ["dBW", /^dbw$/i],
  ["dBm/Hz", /^dbm(\s*\/\s*|[_ ]|_per_)hz$/i],
  ["W/Hz", /^w\s*\/\s*hz$/i],
  ["watt", /^[munpfµμ]?[wW]$/],
  [
    "linear",
    /^(u|1|-|lin|linear|lin ?mag|abs|mag|magnitude|ratio|w\/w|a\.? ?u\.?|arb.*|counts?|adu|v\^?[2²])$/i,
  ],
  ["real", /^(re|real)$/i],
  ["imaginary", /^(im|imag|imaginary)$/i],
  ["degrees", /^(deg|degrees?|[°º∞¡\uFFFD]|(unwrapped )?phase|angle|ang)$/i],
  ["radians", /^(rad|radians?)$/i],
] as const;

/** One column other than the frequency. */
export interface Column extends Heading {
  readonly table: Table;
  readonly index: number;
  readonly scale: Scale;
}

/** A heading may be all in lower case, like `tout_mk`. */
const temperatureUnit = (unit: string): Unit | undefined =>
  findUnit(unit.replace(/^°/, "").replace(/^mk$/, "mK"), "temperature");

export const kelvinPerUnit = ({ unit }: Column): number =>
  10 ** (temperatureUnit(unit)?.exponent ?? 0);

function scaleOf(unit: string): Scale {
  if (temperatureUnit(unit)) return "kelvin";
  return SCALES.find(([, spelling]) => spelling.test(unit))?.[0] ?? "unknown";
}

export const isSecondOfPair = ({ scale }: Column): boolean =>
  scale === "imaginary" || scale === "degrees" || scale === "radians";

/** The other half of a complex trace: its angle, or its imaginary part. */
export function secondOfPair(first: Column, columns: readonly Column[]): Column | undefined {
  const scales = first.scale === "real" ? ["imaginary"] : ["degrees", "radians"];
  const seconds = columns.filter(
    ({ table, scale }) => table === first.table && scales.includes(scale),
  );
  const fitting = seconds.filter(({ name }) => name === first.name);
  const nameless = seconds.find(({ name, index }) => name === "" && index === first.index + 1);
  return fitting.find(({ index }) => index > first.index) ?? fitting[0] ?? nameless;
}

function listed(columns: readonly Column[]): string {
  const several = columns.some(({ table }) => table !== columns[0].table);
  const names = columns
    .slice(0, 12)
    .map(({ text, table }) => quoted(text) + (several ? ` in channel ${table.channel}` : ""));
  return names.join(", ") + (columns.length > names.length ? " and more" : "");
}

export function columnError(cause: string, { text, table }: Column, file?: string): InputError {
  return new InputError(`${quoted(text)} ${cause}`, { file, line: table.line });
}

/** Those that the manifest's `trace` names, by their whole heading or else by their name. */
export function pickedColumns(columns: readonly Column[], { trace }: TraceOptions): Column[] {
  if (trace === undefined) return [];
  const wanted = plainName(trace);
  const whole = columns.filter(({ text }) => plainName(text) === wanted);
  return whole.length > 0 ? whole : columns.filter(({ name }) => name === wanted);
}

/** The columns of a table or an export, in the manifest's `channel` if it gives one. */
export function readColumns(text: string, options: TraceOptions): Column[] {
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
    return headings
      .map((heading, index) => ({ ...heading, table, index, scale: scaleOf(heading.unit) }))
      .filter(
        ({ index, text: written }) =>
          frequencies.size > 0 && !frequencies.has(index) && written !== "",
      );
  });
  if (columns.length === 0) requireFrequencyColumn(tables[0], file);
  if (trace !== undefined && pickedColumns(columns, options).length === 0) {
    throw new InputError(`has no trace ${quoted(trace)}; it has ${listed(columns)}`, { file });
  }
  return columns;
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

/** The one column that plays this role. Where two could, the user must say which. */
export function chooseColumn(
  columns: readonly Column[],
  { what, example, names }: Role,
  { file }: TraceOptions,
): Column {
  const usable = columns.filter((column) => !isSecondOfPair(column));
  const ranks = names.map((pattern) => usable.filter(({ name }) => pattern.test(name)));
  const fitting = ranks.flat();
  // Channels may differ in anything, so none is preferred to another.
  const inOneTable = fitting.every(({ table }) => table === fitting[0].table);
  const found = (inOneTable && ranks.find((rank) => rank.length > 0)) || fitting;
  if (found.length === 1) return found[0];
  const key = inOneTable ? `trace: ${found[0]?.text.slice(0, 60) ?? "NAME"}` : "channel: NUMBER";
  const cause =
    found.length > 1
      ? `${what} could be any of ${listed(found)}; say which in the manifest, as in { file: NAME, ${key} }`
      : `no column is known as ${what} among ${listed(columns) || "its headings"}; head one ${example}, or give "trace" or "columns" in the manifest`;
  throw new InputError(cause, { file, line: (found[0] ?? columns[0])?.table.line });
}
