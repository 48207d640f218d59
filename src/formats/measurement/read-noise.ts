import { atPlace, InputError, type Warn } from "../../errors.js";
import { abs2 } from "../../numeric/complex.js";
import { complexAt } from "../../numeric/complex-array.js";
import { powerFromDb } from "../../numeric/decibel.js";
import { formatSi } from "../../numeric/format-si.js";
import { BOLTZMANN, T0, Z0 } from "../../rf/constants.js";
import type { NoiseTrace } from "../../rf/measurement.js";
import { isTwoPort, type Network, type OnePort, sMatrixAt } from "../../rf/network.js";
import { resampleComplex } from "../../rf/resample.js";
import { coarseTwoPortWarning, resampleTwoPort } from "../../rf/resample-two-port.js";
import { outputReflection } from "../../rf/stability.js";
import { kelvinPerUnit, type Scale } from "../table/heading.js";
import type { SweepColumns } from "../table/read-sweep.js";
import type { Settings } from "../table/settings.js";
import {
  type Column,
  chooseColumn,
  columnError,
  type Role,
  readColumns,
  readTogether,
  type TraceOptions,
} from "./traces.js";

/** What readings are in. Those of different kinds cannot be compared. */
export type PowerKind = "kelvin" | "watts" | "an unnamed unit";

export interface NoiseReadings extends NoiseTrace {
  readonly kind: PowerKind;
  /** Whether it is the power into a conjugate load, not the wave that leaves. */
  readonly isAvailable: boolean;
  readonly settings: Settings;
}

const TOUT = /^(tout|toutput|outputnoisetemperature|outputtemperature)$/;
/** The PNA-X's relative noise power and noise power density. A last I marks incident power. */
const ANALYZER = /^(dut|sys)(rnp|npd)(i?)$/;
const INPUT_REFERRED = /^(nf|noisefigure|teff|te|ta|nfmin|enr|s\d\d)$/;
const OUTPUT_NOISE: Role = {
  what: "the output noise",
  example: "tout_k or power",
  names: [
    TOUT,
    /^dutrnpi$/,
    /^dutnpdi$/,
    /^dutrnp$/,
    /^dutnpd$/,
    /^(p|pout|power|noise|noisepower|outputnoise|outputpower|psd)$/,
    /^sys(rnp|npd)i$/,
    /^sys(rnp|npd)$/,
  ],
};
const WATT_PREFIXES = ["", "m", "u", "n", "p", "f"];

const LEVELS: readonly Scale[] = ["dBm", "dBW", "dBmV", "dBµV", "watt", "dBm/Hz", "W/Hz"];
/** A trace that starts with so many equal readings is blank. */
const BLANK_ROWS = 50;
/** No analyzer has more, and each is searched anew. */
const MAX_TRACES = 16;
const FILLED_DB = -200;

/** A FieldFox names each trace after its mode, as in `SA Max Hold`. */
function settingsOf({ table, index, text }: Column): Settings {
  return { mode: /^SA ([\w -]*\w)/.exec(text)?.[1], ...table.settings?.[index] };
}

type Conversion = readonly [PowerKind, (value: number) => number];

const FROM_DENSITY: Conversion = ["kelvin", (dbm) => powerFromDb(dbm - 30) / BOLTZMANN];

function conversionOf(column: Column): Conversion | undefined {
  const { name, unit, scale } = column;
  const kelvin = kelvinPerUnit(column);
  const inKelvin: Conversion = ["kelvin", (value) => value * kelvin];
  if (scale === "kelvin") return inKelvin;
  if (scale === "dBm/Hz") return FROM_DENSITY;
  if (scale === "W/Hz") return ["kelvin", (density) => density / BOLTZMANN];
  const trace = ANALYZER.exec(name)?.[2];
  if (trace === "rnp") {
    if (scale === "dB") return ["kelvin", (db) => T0 * powerFromDb(db)];
    return scale === "linear" || scale === "real" ? ["kelvin", (ratio) => T0 * ratio] : undefined;
  }
  if (trace === "npd") {
    // The analyzer holds a density as a temperature, which is what its real part shows.
    if (scale === "real") return inKelvin;
    return scale === "dB" || scale === "dBm" ? FROM_DENSITY : undefined;
  }
  if (TOUT.test(name)) return scale === "none" ? inKelvin : undefined;
  if (scale === "dBm") return ["watts", (dbm) => powerFromDb(dbm - 30)];
  if (scale === "dBW") return ["watts", powerFromDb];
  if (scale === "dBmV" || scale === "dBµV") {
    const ohms = /^75\b/.test(settingsOf(column).impedance ?? "") ? 75 : Z0;
    return ["watts", (db) => powerFromDb(db - (scale === "dBmV" ? 60 : 120)) / ohms];
  }
  if (scale === "watt") {
    const prefix = unit.replace(/w(atts?)?$/i, "").replace(/[µμ]/, "u");
    const watts = 1000 ** -WATT_PREFIXES.indexOf(prefix);
    return ["watts", (value) => value * watts];
  }
  if (scale === "dB") return ["an unnamed unit", powerFromDb];
  return scale === "none" || scale === "linear" ? ["an unnamed unit", (value) => value] : undefined;
}

/** Instruments fill a trace that is off with one value, or leave it empty. */
function isBlankTrace({ table, index }: Column): boolean {
  const seen = new Set<string>();
  let rows = 0;
  for (const { cells } of table.rows([index])) {
    if (seen.add(cells[0]).size > 1 || ++rows === BLANK_ROWS) break;
  }
  return seen.size === 1 && (rows > 1 || seen.has(""));
}

/** A spectrum analyzer's traces have any name, so they are known by their unit. */
function analyzerTraces(columns: readonly Column[]): Column[] {
  const levels = columns.filter(({ scale }) => LEVELS.includes(scale));
  if (levels.length < 2 || levels.length > MAX_TRACES) return levels;
  const shown = levels.filter(
    (column) => !/blank/i.test(settingsOf(column).mode ?? "") && !isBlankTrace(column),
  );
  return shown.length > 0 ? shown : levels;
}

function chooseTrace(columns: readonly Column[], options: TraceOptions): Column {
  const { file, warn } = options;
  const picked = columns.filter(({ isPicked }) => isPicked);
  const candidates = picked.length > 0 ? picked : columns;
  const isKnown = ({ name }: Column): boolean =>
    OUTPUT_NOISE.names.some((known) => known.test(name));
  if (!candidates.some(isKnown)) {
    const inputReferred = candidates.find(({ name }) => INPUT_REFERRED.test(name));
    if (inputReferred) {
      throw columnError(
        "is not the noise at the amplifier's output; export DUTRNPI, or give a tout_k column",
        inputReferred,
      );
    }
    const traces = analyzerTraces(candidates);
    if (traces.length > 0) return chooseColumn(traces, { ...OUTPUT_NOISE, names: [/^/] }, options);
  }
  const column = chooseColumn(candidates, OUTPUT_NOISE, options);
  if (ANALYZER.exec(column.name)?.[1] !== "sys") return column;
  const cause = "includes the receiver's own noise, which would be taken for the amplifier's";
  if (picked.length === 0) {
    throw columnError(
      `${cause}; export DUTRNPI, or name this one as "trace" in the manifest to use it anyway`,
      column,
    );
  }
  warn?.(atPlace(`${column.name.toUpperCase()} ${cause}`, { file }));
  return column;
}

/** The sweep without the readings that are an instrument's mark for none. */
function measuredReadings(column: Column): SweepColumns {
  const sweep = readTogether([column]);
  const {
    frequencies,
    values: [levels],
  } = sweep;
  // A density is far lower than a power, and the PNA-X's mark is for ratios.
  const isDensity = column.scale === "dBm/Hz" || ANALYZER.exec(column.name)?.[2] === "npd";
  const isFilled = (level: number): boolean =>
    isDensity ? level === FILLED_DB : level <= FILLED_DB;
  const first = column.scale.startsWith("dB") ? levels.findIndex(isFilled) : -1;
  if (first < 0) return sweep;
  const isMeasured = (_: number, row: number): boolean => !isFilled(levels[row]);
  const kept = levels.filter(isMeasured);
  const mark = `${FILLED_DB} dB or less, which an instrument writes for no reading`;
  if (kept.length === 0) throw columnError(`is ${mark}; save a trace that was measured`, column);
  const cause = `${levels.length - kept.length} of the readings, from ${formatSi(frequencies[first], "Hz")}, are ${mark}; they are left out`;
  column.options.warn?.(atPlace(cause, { file: column.options.file }));
  return { frequencies: frequencies.filter(isMeasured), values: [kept] };
}

/** A source's output noise, from a table or from an export. */
export function readNoise(text: string, options: TraceOptions): NoiseReadings {
  const column = chooseTrace(readColumns(text, options), options);
  const conversion = conversionOf(column);
  if (!conversion) {
    throw columnError(
      'has no unit that fits it; save it in dBm, or give its unit, such as K or dB, there or under "columns" in the manifest',
      column,
    );
  }
  const [kind, convert] = conversion;
  const { frequencies, values } = measuredReadings(column);
  const power = values[0].map(convert);
  if (!power.every(Number.isFinite)) {
    throw columnError("holds numbers far too large to be in dB; correct its unit", column);
  }
  return {
    frequencies,
    power,
    unit: kind === "kelvin" ? "kelvin" : "arbitrary",
    ...(kind === "watts" && { inWatts: true }),
    file: options.file,
    kind,
    isAvailable: ANALYZER.exec(column.name)?.[3] === "",
    settings: settingsOf(column),
  };
}

const covers = ({ frequencies }: OnePort, frequency: number): boolean =>
  frequencies[0] <= frequency && frequency <= frequencies[frequencies.length - 1];

/** The wave that leaves the output, which is the available power times 1 − |Γout|². */
export function outgoingNoise(
  available: NoiseTrace,
  amplifier: Network,
  source: OnePort,
  warn?: Warn,
): NoiseTrace {
  const { file } = available;
  if (!isTwoPort(amplifier)) {
    throw new InputError(
      "holds available power (DUTRNP or DUTNPD), not the outgoing wave, and converting it needs all four S-parameters; give the amplifier's full .s2p, or export DUTRNPI",
      { file },
    );
  }
  const isShared = (frequency: number): boolean =>
    covers(amplifier, frequency) && covers(source, frequency);
  const grid = available.frequencies.filter(isShared);
  const offset = available.frequencies.findIndex(isShared);
  const s = grid.length > 0 ? resampleTwoPort(amplifier, grid) : amplifier;
  const warning = coarseTwoPortWarning(amplifier, grid);
  if (warning) warn?.(atPlace(warning, { file: amplifier.file }));
  const reflection = resampleComplex(source.frequencies, source.s11, grid);
  const delivered = grid.map(
    (_, row) => 1 - abs2(outputReflection(sMatrixAt(s, row), complexAt(reflection, row))),
  );
  const isUsable = (_: number, row: number): boolean => delivered[row] > 0;
  const frequencies = grid.filter(isUsable);
  const lost = available.frequencies.length - frequencies.length;
  const cause = `available power cannot be converted at ${lost} frequencies, which are outside the S-parameters' range or have |Γout| ≥ 1`;
  if (frequencies.length === 0) throw new InputError(`${cause}; export DUTRNPI`, { file });
  if (lost > 0) warn?.(atPlace(`${cause}; they are left out`, { file }));
  const power = delivered
    .map((fraction, row) => fraction * available.power[offset + row])
    .filter(isUsable);
  return { ...available, frequencies, power };
}
