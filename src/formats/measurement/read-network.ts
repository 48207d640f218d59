import { atPlace, InputError } from "../../errors.js";
import { toDegrees } from "../../numeric/angle.js";
import { complexArrayOf } from "../../numeric/complex-array.js";
import { Z0 } from "../../rf/constants.js";
import { isTwoPort, type Network, type OnePort, type TwoPort } from "../../rf/network.js";
import { complexFromPair, type PairFormat } from "../number-pair.js";
import type { Scale } from "../table/heading.js";
import { readSweep } from "../table/read-sweep.js";
import { quoted } from "../text-lines.js";
import { parseTouchstone } from "../touchstone/parse-touchstone.js";
import {
  amplifierEntries,
  ENTRIES,
  measuredReflection,
  type Port,
  requireAllFour,
} from "./filled-in.js";
import { TURN } from "./plausibility.js";
import {
  areBeside,
  type Column,
  chooseColumn,
  columnError,
  isSecondOfPair,
  readColumns,
  readTogether,
  secondOfPair,
  type TraceOptions,
} from "./traces.js";

const FORMATS: Partial<Record<Scale, PairFormat>> = {
  real: "RI",
  dB: "DB",
  linear: "MA",
  none: "MA",
};
const REFLECTION = /^(s(\d)\2|gamma|γ|refl|reflection|reflectioncoefficient|)$/;

/** Four S-parameters, each in four forms. */
const MAX_FORMS = 16;
const ANGLE_UNIT = /^(deg|rad|\W)/i;

/** NumPy and MATLAB give an angle in radians, and analyzers in degrees. */
const couldBeRadians = (angles: Float64Array): boolean =>
  angles.every((angle) => Math.abs(angle) <= TURN) && angles.some((angle) => angle !== 0);

function isTouchstone(text: string, { file = "", columns }: TraceOptions): boolean {
  if (columns) return false;
  const mark =
    /^\uFEFF?[ \t]*(\[version\]|#([ \t]*([kmg]?hz|[syzhg]|ri|ma|db|r|[\d.]+)\b){3,6}[ \t]*(!|$))/im;
  return /\.([syzhg]\d+p|ts)$/i.test(file) || mark.test(text.slice(0, 20_000));
}

const halfOfTrace = (column: Column): InputError =>
  columnError(
    "is only half of a complex trace; export it as real and imaginary parts, or as magnitude and angle, or list the file of the other half beside it, as in [db.csv, phase.csv]",
    column,
  );

/** The first of `firsts` becomes S11, and so on. */
function readPairs(firsts: readonly Column[], columns: readonly Column[], file?: string): Network {
  const pairs = firsts.map((first) => {
    const [format, second] = [FORMATS[first.scale], secondOfPair(first, columns)];
    if (format && second) return { format, first, second };
    throw halfOfTrace(first);
  });
  const { frequencies, values } = readTogether(
    pairs.flatMap(({ first, second }) => [first, second]),
  );
  // LibreVNA heads its decibels "Magnitude". One that is negative throughout shows it for them all.
  const inDb = pairs
    .filter(
      ({ first }, pair) =>
        /^(mag\w*|)$/i.test(first.unit) && values[2 * pair].every((size) => size < 0),
    )
    .map(({ first }) => first.unit);
  const arrays = pairs.map(({ format: written, first, second }, pair) => {
    const [a, b] = [values[2 * pair], values[2 * pair + 1]];
    const format = inDb.includes(first.unit) ? "DB" : written;
    if (format === "MA" && a.some((size) => size < 0)) {
      throw columnError("has a negative magnitude; if it is in dB, say so in its heading", first);
    }
    if (!ANGLE_UNIT.test(second.unit) && format !== "RI" && couldBeRadians(b)) {
      throw columnError(
        'could be in degrees or in radians; add (deg) or (rad) to it, there or under "columns" in the manifest',
        second,
      );
    }
    const angles = second.scale === "radians" ? b.map(toDegrees) : b;
    return complexArrayOf(a.length, (row) => complexFromPair(format, a[row], angles[row]));
  });
  const entries = Object.fromEntries(arrays.map((array, entry) => [ENTRIES[entry], array]));
  return { frequencies, s11: arrays[0], ...entries, file };
}

/** A simulator's export may give each port's reference impedance as a trace. */
function warnOfPortImpedance(columns: readonly Column[], options: TraceOptions): void {
  const other = columns.find(
    ({ name, scale, table, index }) =>
      /^portz[12]$/.test(name) &&
      (scale === "real" || scale === "linear") &&
      readSweep(table, [index], { ...options, warn: undefined }).values[0].some(
        (ohms) => Math.abs(ohms - Z0) > 0.01,
      ),
  );
  if (!other) return;
  const cause = `${quoted(other.text)} gives a port impedance other than the ${Z0} Ω that it is read with; export it renormalized, or as Touchstone`;
  options.warn?.(atPlace(cause, { file: options.file }));
}

/** The first halves of the traces. Of one that is there in several forms, the most direct. */
function firstHalves(columns: readonly Column[]): Column[] {
  const firsts = columns.filter((column) => !isSecondOfPair(column));
  if (firsts.length === 0 && columns.length > 0) throw halfOfTrace(columns[0]);
  const scales = Object.keys(FORMATS);
  const rank = (column: Column): number =>
    scales.includes(column.scale) && secondOfPair(column, columns)
      ? scales.indexOf(column.scale)
      : scales.length;
  const named = firsts.filter(({ name }) => /^s[12][12]$/.test(name)).slice(0, MAX_FORMS);
  const outdone = named.filter((column) =>
    named.some(
      (other) =>
        other.name === column.name &&
        other.isPicked === column.isPicked &&
        areBeside(column, other) &&
        rank(other) < rank(column),
    ),
  );
  return firsts.filter((column) => !outdone.includes(column));
}

/** With `whole`, all four S-parameters where the table has them. */
function readTable(text: string, options: TraceOptions, whole: boolean): Network {
  const columns = readColumns(text, options);
  const firsts = firstHalves(columns);
  // A ratio of receivers, such as "b1/a1,1", may be a reflection too.
  const names = [...(whole ? [/^s11$/] : []), REFLECTION, /^([ab]\d?|r\d){2}\d$/];
  const role = { what: "the reflection", example: "S11(REAL) and one S11(IMAG)", names };
  const s11 = chooseColumn(firsts, role, options);
  warnOfPortImpedance(
    columns.filter(({ table }) => table === s11.table),
    options,
  );
  const four = ENTRIES.flatMap((entry) =>
    firsts
      .filter((column) => column.name === entry && areBeside(column, s11))
      .slice(0, MAX_FORMS)
      .filter((column) => secondOfPair(column, columns)),
  );
  const isWhole =
    whole && four[0] === s11 && four.map(({ name }) => name).join() === ENTRIES.join();
  return readPairs(isWhole ? four : [s11], columns, options.file);
}

/** The network, and the port that `trace` names in it. A table's `trace` has been used up. */
function readNetwork(text: string, options: TraceOptions, whole: boolean): [Network, Port?] {
  const { file, trace, companions = [] } = options;
  if (!isTouchstone(text, options)) return [readTable(text, options, whole)];
  if (companions.length > 0) {
    throw new InputError("is Touchstone, which needs no second file; name it alone", { file });
  }
  const network = parseTouchstone(text, options);
  const port = trace?.toLowerCase();
  if (port === undefined || port === "s11" || (port === "s22" && isTwoPort(network))) {
    return [network, port];
  }
  throw new InputError(
    `has no reflection ${quoted(trace ?? "")}; correct "trace" in the manifest`,
    {
      file,
    },
  );
}

/** A source's reflection, from Touchstone or from an export. */
export function readReflection(text: string, options: TraceOptions): OnePort {
  const [network, port] = readNetwork(text, options, false);
  return measuredReflection(network, port, options);
}

/** A cable, attenuator or switch. */
export function readPassivePart(text: string, options: TraceOptions): TwoPort {
  return requireAllFour(readNetwork(text, options, true)[0]);
}

/** The amplifier's S11, with the other three only where each was measured. */
export function readSParameters(text: string, options: TraceOptions): Network {
  const [network, port] = readNetwork(text, options, true);
  return amplifierEntries(network, port, options);
}
