import { powerFromDb, powerToDb } from "../numeric/decibel.js";
import { T0 } from "./constants.js";

/** The noise temperature in kelvin of a noise figure in dB. */
export const temperatureFromFigure = (db: number): number => T0 * (powerFromDb(db) - 1);

/** The noise figure in dB of a noise temperature in kelvin. */
export const figureFromTemperature = (kelvin: number): number => powerToDb(1 + kelvin / T0);
