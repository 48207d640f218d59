import { atPlace, InputError, type Warn } from "../../errors.js";
import { abs2 } from "../../numeric/complex.js";
import { complexAt } from "../../numeric/complex-array.js";
import { powerFromDb } from "../../numeric/decibel.js";
import { BOLTZMANN, T0 } from "../../rf/constants.js";
import type { NoiseTrace } from "../../rf/measurement.js";
import { isTwoPort, type Network, type OnePort, sMatrixAt } from "../../rf/network.js";
import { resampleComplex } from "../../rf/resample.js";
import { coarseTwoPortDoubt, resampleTwoPort } from "../../rf/resample-two-port.js";
import { outputReflection } from "../../rf/stability.js";
import { readSweep } from "../table/read-sweep.js";
import {
  type Column,
  chooseColumn,
  columnError,
  kelvinPerUnit,
  pickedColumns,
  type Role,
  readColumns,
  type TraceOptions,
} from "./traces.js";

/** What readings are in. Those of different kinds cannot be compared. */
export type PowerKind = "kelvin" | "watts" | "an unnamed unit";

export interface NoiseReadings extends NoiseTrace {
  readonly kind: PowerKind;
  /** Whether it is the power into a conjugate load, not the wave that leaves. */
  readonly isAvailable: boolean;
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
  if (scale === "watt") {
    const watts = 1000 ** -WATT_PREFIXES.indexOf(unit.slice(0, -1).replace(/[µμ]/, "u"));
    return ["watts", (value) => value * watts];
  }
  if (scale === "dB") return ["an unnamed unit", powerFromDb];
  return scale === "none" || scale === "linear" ? ["an unnamed unit", (value) => value] : undefined;
}

function chooseTrace(text: string, options: TraceOptions): Column {
  const { file, warn } = options;
  const columns = readColumns(text, options);
  const picked = pickedColumns(columns, options);
  const isKnown = ({ name }: Column): boolean =>
    OUTPUT_NOISE.names.some((known) => known.test(name));
  const candidates = picked.length > 0 ? picked : columns;
  const inputReferred = candidates.find(({ name }) => INPUT_REFERRED.test(name));
  if (inputReferred && !candidates.some(isKnown)) {
    throw columnError(
      "is not the noise at the amplifier's output; export DUTRNPI, or give a tout_k column",
      inputReferred,
      file,
    );
  }
  const role = picked.length > 0 ? { ...OUTPUT_NOISE, names: [/^/] } : OUTPUT_NOISE;
  const column = chooseColumn(candidates, role, options);
  if (ANALYZER.exec(column.name)?.[1] !== "sys") return column;
  const cause = "includes the receiver's own noise, which would be taken for the amplifier's";
  if (picked.length === 0) {
    throw columnError(
      `${cause}; export DUTRNPI, or name this one as "trace" in the manifest to use it anyway`,
      column,
      file,
    );
  }
  warn?.(atPlace(`${column.name.toUpperCase()} ${cause}`, { file }));
  return column;
}

/** A source's output noise, from a table or from an export. */
export function readNoise(text: string, options: TraceOptions): NoiseReadings {
  const { file } = options;
  const column = chooseTrace(text, options);
  const conversion = conversionOf(column);
  if (!conversion) {
    throw columnError(
      'has no unit that fits it; give it one, such as K or dB, there or under "columns" in the manifest',
      column,
      file,
    );
  }
  const [kind, convert] = conversion;
  const { frequencies, values } = readSweep(column.table, [column.index], options);
  const power = values[0].map(convert);
  if (!power.every(Number.isFinite)) {
    throw columnError("holds numbers far too large to be in dB; correct its unit", column, file);
  }
  const unit = kind === "kelvin" ? "kelvin" : "arbitrary";
  return {
    frequencies,
    power,
    unit,
    ...(kind === "watts" && { inWatts: true }),
    file,
    kind,
    isAvailable: ANALYZER.exec(column.name)?.[3] === "",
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
  const doubt = coarseTwoPortDoubt(amplifier, grid);
  if (doubt) warn?.(atPlace(doubt, { file: amplifier.file }));
  const reflection = resampleComplex(source.frequencies, source.s11, grid);
  const shares = grid.map(
    (_, row) => 1 - abs2(outputReflection(sMatrixAt(s, row), complexAt(reflection, row))),
  );
  const isUsable = (_: number, row: number): boolean => shares[row] > 0;
  const frequencies = grid.filter(isUsable);
  const lost = available.frequencies.length - frequencies.length;
  const cause = `available power cannot be converted at ${lost} frequencies, which are outside the S-parameters' range or have |Γout| ≥ 1`;
  if (frequencies.length === 0) throw new InputError(`${cause}; export DUTRNPI`, { file });
  if (lost > 0) warn?.(atPlace(`${cause}; they are left out`, { file }));
  const power = shares.map((share, row) => share * available.power[offset + row]).filter(isUsable);
  return { ...available, frequencies, power };
}
