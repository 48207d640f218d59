import { readFileSync } from "node:fs";
import {
  compare,
  extract,
  modelAmplifier,
  parseScenario,
  sweepFrequencies,
} from "../../dist/index.js";
import { abs, mul } from "../../dist/numeric/complex.js";
import { complexArrayOf, complexAt } from "../../dist/numeric/complex-array.js";
import { noiseBlockFromWaves } from "../../dist/rf/noise-block.js";
import { summariseAmplifier } from "../../dist/study/summarise-amplifier.js";
import { fixed } from "./markdown.mjs";

export const METHODS = ["envelope", "three-line", "fit"];

export function shipped(name) {
  const file = new URL(`../../scenarios/${name}.yaml`, import.meta.url);
  return parseScenario(readFileSync(file, "utf8"));
}

/** Its first line is the paper's 80 mm one. */
export const IDEAL = shipped("ideal");

export const modelOn = (sweep) =>
  modelAmplifier(IDEAL.amplifier, sweepFrequencies(sweep), IDEAL.temperature);

export const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;
export const rms = (values) => Math.sqrt(mean(values.map((value) => value ** 2)));

export function describeStandIn() {
  const { gainDb, s12Db, ta, tb } = summariseAmplifier(modelOn(IDEAL.sweep));
  const range = ({ min, max }) => `${fixed(min, 1)} to ${fixed(max, 1)}`;
  return `From 4 to 20 GHz at 7 K it has ${range(gainDb)} dB of gain, an S12 of at most ${fixed(s12Db.max, 0)} dB, a Ta of ${range(ta)} K and a Tb of ${range(tb)} K.`;
}

/** A modelled amplifier as a circuit, with S-parameters multiplied by complex `factors`. */
export function alteredAmplifier(model, factors) {
  const { frequencies, s11, s21, s12, s22, waves } = model;
  const network = {
    frequencies,
    s11,
    s21,
    s12,
    s22,
    noise: noiseBlockFromWaves(frequencies, waves),
  };
  for (const [name, factor] of Object.entries(factors)) {
    network[name] = complexArrayOf(frequencies.length, (row) =>
      mul(complexAt(model[name], row), factor),
    );
  }
  return { circuit: [{ touchstone: { file: "stand-in", network } }] };
}

/** A method's errors in per cent, and the rows that they are over. */
export function errorsOf({ measurement, truth }, method, options) {
  const sources = method === "three-line" ? measurement.sources : measurement.sources.slice(0, 1);
  const estimate = extract({ ...measurement, sources }, method, options);
  const { errors, rows } = compare(estimate, truth.waves);
  const trusted = [...estimate.flags.keys()].filter((row) => estimate.flags[row] === "");
  const peak = (quantity) => {
    const sizes = trusted.map((row) => quantity(estimate.waves, row) - quantity(truth.waves, row));
    const typical = rms(trusted.map((row) => quantity(truth.waves, row)));
    return (100 * Math.max(0, ...sizes.map(Math.abs))) / typical;
  };
  return {
    estimate,
    trusted,
    unflagged: (100 * trusted.length) / rows,
    tb: errors?.tbPercent ?? 0,
    tc: errors?.tcPercent ?? 0,
    tbPeak: errors ? peak(({ tb }, row) => tb[row]) : 0,
    tcPeak: errors ? peak(({ correlation }, row) => abs(complexAt(correlation, row))) : 0,
  };
}

export const FIGURES = ["tb", "tbPeak", "tc", "tcPeak"];
export const FIGURE_TITLES = ["Tb rms", "Tb peak", "Tc rms", "Tc peak"];

/** Each figure at its worst over the cases. */
export const worstOf = (cases) =>
  Object.fromEntries(FIGURES.map((key) => [key, Math.max(...cases.map((each) => each[key]))]));
