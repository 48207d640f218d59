import { abs2 } from "../../src/numeric/complex.js";
import { complexAt } from "../../src/numeric/complex-array.js";
import { simulate } from "../../src/virtual-instruments/simulate.js";
import { referenceScenario } from "../support/reference.js";

export const C = 299792458;

/** The reference scenario on 17 points, 1 GHz apart, changed as by `--set`. */
export const coarse = (...settings) => referenceScenario("sweep.points=17", ...settings);

/** A simulation of it, with the parts that tests look at most. */
export function measure(...settings) {
  const simulation = simulate(coarse(...settings));
  const { sParameters, matched, sources } = simulation.measurement;
  return {
    ...simulation,
    sParameters,
    sources,
    gain: matched.gain,
    ta: matched.ta,
    tout: sources[0]?.noise.power,
    gamma: sources[0]?.reflection.s11,
  };
}

/** Calls `check` with each index and frequency of the coarse sweep. */
export function eachPoint(check) {
  for (let index = 0; index < 17; index++) check(index, (4 + index) * 1e9);
}

export const trueGain = (truth, index) => abs2(complexAt(truth.s21, index));

export const rms = (values) => Math.sqrt(values.reduce((sum, x) => sum + x * x, 0) / values.length);
