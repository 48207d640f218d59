import { powerFromDb } from "../../numeric/decibel.js";
import { T0 } from "../../rf/constants.js";
import type { TemperatureTable } from "../../rf/measurement.js";
import { temperatureFromFigure } from "../../rf/noise-figure.js";
import { readSweep } from "../table/read-sweep.js";
import {
  chooseColumn,
  columnError,
  kelvinPerUnit,
  pickedColumns,
  readColumns,
  type TraceOptions,
} from "./traces.js";

const TEMPERATURE = {
  what: "the temperature",
  example: "temperature_k or enr_db",
  names: [/^(enr|t|te|temp|temperature|noisetemperature|nf)$/],
};

/** A temperature against frequency, from a table of kelvin, of ENR or of noise figure. */
export function readTemperature(text: string, options: TraceOptions): TemperatureTable {
  const { file } = options;
  const columns = readColumns(text, options);
  const picked = pickedColumns(columns, options);
  const column =
    picked.length > 0
      ? chooseColumn(picked, { ...TEMPERATURE, names: [/^/] }, options)
      : chooseColumn(columns, TEMPERATURE, options);
  const { frequencies, values } = readSweep(column.table, [column.index], options);
  if (column.name === "enr") {
    const kelvin = values[0].map((db) => T0 * (1 + powerFromDb(db)));
    return { frequencies, kelvin, fromEnr: true, file };
  }
  if (column.name === "nf")
    return { frequencies, kelvin: values[0].map(temperatureFromFigure), file };
  if (column.scale !== "kelvin") throw columnError("is not in K; give its unit", column, file);
  return { frequencies, kelvin: values[0].map((value) => value * kelvinPerUnit(column)), file };
}
