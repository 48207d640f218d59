import { atPlace, InputError } from "../../errors.js";
import { toDegrees } from "../../numeric/angle.js";
import { type ComplexArray, complexArrayOf } from "../../numeric/complex-array.js";
import { Z0 } from "../../rf/constants.js";
import { isTwoPort, type Network, type OnePort, type TwoPort } from "../../rf/network.js";
import { complexFromPair, type PairFormat } from "../number-pair.js";
import { readSweep } from "../table/read-sweep.js";
import { quoted, type ReadOptions } from "../text-lines.js";
import { parseTouchstone } from "../touchstone/parse-touchstone.js";
import { TURN, UNMEASURED } from "./plausibility.js";
import {
  type Column,
  chooseColumn,
  columnError,
  isSecondOfPair,
  pickedColumns,
  readColumns,
  type Scale,
  secondOfPair,
  type TraceOptions,
} from "./traces.js";

export const ENTRIES = ["s11", "s21", "s12", "s22"] as const;
/** A simulator's zero, which it may write as -400 dB. */
const IDEAL = 1e-15;

const staysBelow = ({ re, im }: ComplexArray, size: number): boolean =>
  re.every((real, index) => Math.hypot(real, im[index]) <= size);

export const isBlank = (values: ComplexArray): boolean => staysBelow(values, UNMEASURED);

/** What a column of zeros means in a file of decibels. */
const isUnity = ({ re, im }: ComplexArray): boolean =>
  re.every((real, index) => real === 1 && im[index] === 0);

/** An analyzer with one test port leaves out S22 as well as S12. It measures S11, and no noise. */
function isUnilateral({ s11, s21, s12, s22, noise }: TwoPort): boolean {
  if (isBlank(s21) || !staysBelow(s12, IDEAL)) return false;
  return !isBlank(s22) || (staysBelow(s22, IDEAL) && (noise !== undefined || isBlank(s11)));
}

/** The amplifier's two-port, or S11 alone where another parameter only fills its columns. */
export function measuredEntries(network: TwoPort, { file, warn }: ReadOptions): Network {
  const blank = ENTRIES.filter(
    (entry) => isBlank(network[entry]) || (entry !== "s11" && isUnity(network[entry])),
  );
  if (blank.length === 0) return network;
  const names = blank.join(", ").toUpperCase();
  if (isUnilateral(network)) {
    warn?.(
      atPlace(
        `holds only zeros for ${names}, which is taken as an ideal, unilateral amplifier; if that was not measured, export S11 alone`,
        { file },
      ),
    );
    return network;
  }
  const filler = blank.every((entry) => isBlank(network[entry])) ? "zeros or -200 dB" : "zeros";
  const outcome = blank.includes("s11")
    ? "the input is taken as perfectly matched"
    : "only S11 is used";
  warn?.(atPlace(`holds only ${filler} for ${names}, as if not measured; ${outcome}`, { file }));
  return { frequencies: network.frequencies, s11: network.s11, file };
}

const FORMATS: Partial<Record<Scale, PairFormat>> = {
  real: "RI",
  dB: "DB",
  linear: "MA",
  none: "MA",
};
const REFLECTION = /^(s(\d)\2|gamma|γ|refl|reflection|reflectioncoefficient|)$/;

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

/** The first of `firsts` becomes S11, and so on. */
function readPairs(
  firsts: readonly Column[],
  columns: readonly Column[],
  options: TraceOptions,
): Network {
  const pairs = firsts.map((first) => {
    const [format, second] = [FORMATS[first.scale], secondOfPair(first, columns)];
    if (format && second) return { format, first, second };
    throw columnError(
      "is not half of a complex trace; export it as real and imaginary parts, or as magnitude and angle",
      first,
      options.file,
    );
  });
  const indices = pairs.flatMap(({ first, second }) => [first.index, second.index]);
  const { frequencies, values } = readSweep(firsts[0].table, indices, options);
  const arrays = pairs.map(({ format, first, second }, pair) => {
    const [a, b] = [values[2 * pair], values[2 * pair + 1]];
    if (format === "MA" && a.some((size) => size < 0)) {
      throw columnError(
        "has a negative magnitude; if it is in dB, say so in its heading",
        first,
        options.file,
      );
    }
    if (!ANGLE_UNIT.test(second.unit) && format !== "RI" && couldBeRadians(b)) {
      throw columnError(
        'could be in degrees or in radians; add (deg) or (rad) to it, there or under "columns" in the manifest',
        second,
        options.file,
      );
    }
    const angles = second.scale === "radians" ? b.map(toDegrees) : b;
    return complexArrayOf(a.length, (row) => complexFromPair(format, a[row], angles[row]));
  });
  const entries = Object.fromEntries(arrays.map((array, entry) => [ENTRIES[entry], array]));
  return { frequencies, s11: arrays[0], ...entries, file: options.file };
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

function readExport(text: string, options: TraceOptions, first: readonly RegExp[]): Network {
  const columns = readColumns(text, options);
  const picked = pickedColumns(columns, options);
  const role = { what: "the reflection", example: "S11(REAL) and one S11(IMAG)" };
  // A ratio of receivers, such as "b1/a1,1", may be a reflection too.
  const names = picked.length > 0 ? [/^/] : [...first, REFLECTION, /^([ab]\d?|r\d){2}\d$/];
  const s11 = chooseColumn(picked.length > 0 ? picked : columns, { ...role, names }, options);
  warnOfPortImpedance(
    columns.filter(({ table }) => table === s11.table),
    options,
  );
  const four = ENTRIES.flatMap((entry) =>
    columns.filter(
      (column) =>
        column.name === entry &&
        column.table === s11.table &&
        !isSecondOfPair(column) &&
        secondOfPair(column, columns),
    ),
  );
  const isWhole =
    first.length > 0 && four[0] === s11 && four.map(({ name }) => name).join() === ENTRIES.join();
  return readPairs(isWhole ? four : [s11], columns, options);
}

function reflectionOf(network: Network, { file, trace = "S11" }: TraceOptions): OnePort {
  const { frequencies, s11 } = network;
  if (/^s11$/i.test(trace)) return { frequencies, s11, file };
  if (/^s22$/i.test(trace) && isTwoPort(network)) return { frequencies, s11: network.s22, file };
  throw new InputError(`has no reflection ${quoted(trace)}; correct "trace" in the manifest`, {
    file,
  });
}

/** A source's reflection, from Touchstone or from an export. */
export function readReflection(text: string, options: TraceOptions): OnePort {
  if (!isTouchstone(text, options)) return readExport(text, options, []);
  const network = parseTouchstone(text, options);
  if (options.trace === undefined && isTwoPort(network) && !isBlank(network.s22)) {
    throw new InputError(
      "has two ports, so the reflection could be S11 or S22; say which in the manifest, as in { file: NAME, trace: S11 }",
      { file: options.file },
    );
  }
  return reflectionOf(network, options);
}

/** A cable, attenuator or switch. It may be ideal, but its noise needs all four parameters. */
export function readPassivePart(text: string, options: TraceOptions): TwoPort {
  const network = isTouchstone(text, options)
    ? parseTouchstone(text, options)
    : readExport(text, options, [/^s11$/]);
  if (isTwoPort(network) && !isBlank(network.s21) && !isBlank(network.s12)) return network;
  throw new InputError(
    "does not hold all four S-parameters, which a part under through needs; measure it in both directions, or give its loss, as in { loss: 1.5 dB, temperature: 4 K }",
    { file: options.file },
  );
}

/** The amplifier's S11, with the other three only where each was measured. */
export function readSParameters(text: string, options: TraceOptions): Network {
  const { trace } = options;
  const touchstone = isTouchstone(text, options);
  const network = touchstone
    ? parseTouchstone(text, options)
    : readExport(text, options, [/^s11$/]);
  if (touchstone && !/^s11$/i.test(trace ?? "S11")) return reflectionOf(network, options);
  return isTwoPort(network) ? measuredEntries(network, options) : network;
}
