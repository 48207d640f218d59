import { atPlace, InputError } from "../../errors.js";
import { powerFromDb } from "../../numeric/decibel.js";
import { formatSi } from "../../numeric/format-si.js";
import { T0 } from "../../rf/constants.js";
import type { MatchedResult } from "../../rf/measurement.js";
import { temperatureFromFigure } from "../../rf/noise-figure.js";
import { readSweep } from "../table/read-sweep.js";
import { quoted } from "../text-lines.js";
import {
  type Column,
  chooseColumn,
  columnError,
  kelvinPerUnit,
  pickedColumns,
  type Role,
  readColumns,
  secondOfPair,
  type TraceOptions,
} from "./traces.js";

const GAIN: Role = {
  what: "the gain",
  example: "gain_db",
  names: [/^(gain|g|powergain|insertiongain|transducergain)$/, /^s21$/],
};
const FIGURE = /^(nf|nf50|noisefigure)$/;
const EFFECTIVE = /^(te2?|teff|tn|t50|tnoise|noisetemp|noisetemperature)$/;
const NOISE: Role = {
  what: "the noise temperature",
  example: "ta_k",
  names: [/^ta$/, EFFECTIVE, FIGURE, /^noise$/],
};

type Conversion = (value: number, imaginary: number) => number;

function gainConversion(column: Column, isComplex: boolean, file?: string): Conversion {
  const { name, unit, scale } = column;
  if (scale === "dB") return powerFromDb;
  if (isComplex) return (re, im) => re * re + im * im;
  if (scale === "linear" && /^s\d\d$/.test(name)) return (size) => size * size;
  // The magnitude of a gain may be a ratio of voltages or of powers.
  if (scale === "linear" && !/mag|abs/i.test(unit)) return (ratio) => ratio;
  throw columnError(
    'does not say whether it is in dB, or what ratio it is; head it gain_db, gain_linear for a power ratio or s21_mag for a voltage ratio, there or under "columns" in the manifest',
    column,
    file,
  );
}

function noiseConversion(column: Column, file?: string): (value: number) => number {
  const { name, scale } = column;
  const isLinear = scale === "linear" || scale === "real";
  if (FIGURE.test(name)) {
    if (scale === "dB") return temperatureFromFigure;
    if (isLinear) return (factor) => T0 * (factor - 1);
  } else if (scale === "kelvin" || (name !== "noise" && (isLinear || scale === "none"))) {
    const kelvin = kelvinPerUnit(column);
    return (value) => value * kelvin;
  }
  throw columnError(
    "is neither a temperature in K nor a noise figure in dB; head it ta_k or nf_db",
    column,
    file,
  );
}

/** G and Ta, from a table or from an export of S21 with T-Eff or NF. */
export function readMatched(text: string, options: TraceOptions): MatchedResult {
  const { file } = options;
  const columns = readColumns(text, options);
  const picked = pickedColumns(columns, options);
  const picksGain = picked.some(({ name }) => GAIN.names.some((pattern) => pattern.test(name)));
  const noise =
    picked.length > 0 && !picksGain
      ? chooseColumn(picked, { ...NOISE, names: [/^/] }, options)
      : chooseColumn(columns, NOISE, options);
  const rival = columns.find(({ name }) => EFFECTIVE.test(name));
  if (noise.name === "ta" && rival && picked.length === 0) {
    const cause = `${quoted(noise.text)} is used as the noise temperature, not ${quoted(rival.text)}; if it is the ambient temperature, name the other as "trace" in the manifest`;
    options.warn?.(atPlace(cause, { file }));
  }
  const beside = (picksGain ? picked : columns).filter(({ table }) => table === noise.table);
  const gain = chooseColumn(beside, GAIN, options);
  const imaginary = gain.scale === "real" ? secondOfPair(gain, columns) : undefined;
  const toGain = gainConversion(gain, imaginary !== undefined, file);
  const toKelvin = noiseConversion(noise, file);

  const indices = [noise, gain, ...(imaginary ? [imaginary] : [])].map(({ index }) => index);
  const { frequencies, values } = readSweep(noise.table, indices, options);
  const ta = values[0].map(toKelvin);
  const ratios = values[1].map((value, row) => toGain(value, values[2]?.[row]));
  const bad = ratios.findIndex((ratio, row) => !(ratio > 0 && Number.isFinite(ratio + ta[row])));
  if (bad < 0) return { frequencies, gain: ratios, ta, file };
  throw new InputError(
    `a gain of ${values[1][bad]} with a noise of ${values[0][bad]}, at ${formatSi(frequencies[bad], "Hz")}, is out of range; check whether each is linear or in dB, as its heading says`,
    { file },
  );
}
