import { extract } from "../../src/extract/extract.js";
import { wrapAngle } from "../../src/numeric/angle.js";
import { abs, arg } from "../../src/numeric/complex.js";
import { parametersFromWaves } from "../../src/rf/noise-parameters.js";
import { noiseWavesAt } from "../../src/rf/noise-waves.js";
import { simulate } from "../../src/virtual-instruments/simulate.js";
import { referenceScenario } from "./reference.js";

export const extractFit = (measurement, options?) => extract(measurement, "fit", options);

export const JITTER = "bench.receiver.jitter=0.5 %";

/** The setting for lossy shorted lines of these lengths in mm. */
export const lines = (...lengths) =>
  `lines=[${lengths.map((mm, at) => `{ name: line-${at}, length: ${mm} mm, velocity-factor: 0.77, loss: 1.2 dB/m }`)}]`;

/** The reference amplifier on one lossy 80 mm line, with jitter. */
export const noisyScenario = (...settings) => referenceScenario(JITTER, lines(80), ...settings);
export const noisyReference = (...settings) => simulate(noisyScenario(...settings));

export const rmsDifference = (a, b) =>
  Math.sqrt(a.reduce((sum, value, row) => sum + (value - b[row]) ** 2, 0) / a.length);

function quantitiesAt(arrays, row) {
  const waves = noiseWavesAt(arrays, row);
  const { tmin, gammaOpt, rn } = parametersFromWaves(waves);
  const { ta, tb, correlation } = waves;
  const [gammaOptMagnitude, gammaOptAngle] = [abs(gammaOpt), arg(gammaOpt)];
  return {
    ta,
    tb,
    tc: abs(correlation),
    phiC: arg(correlation),
    tmin,
    gammaOptMagnitude,
    gammaOptAngle,
    rn,
  };
}

/** For each quantity, the share of unflagged rows where two standard uncertainties hold the truth. */
export function coverage(pairs) {
  const held = {};
  let rows = 0;
  for (const { estimate, truth } of pairs) {
    for (let row = 0; row < estimate.flags.length; row += 4) {
      if (estimate.flags[row] !== "") continue;
      const actual = quantitiesAt(truth, row);
      for (const [name, value] of Object.entries(quantitiesAt(estimate.waves, row))) {
        const miss = value - actual[name];
        const error = name === "phiC" || name === "gammaOptAngle" ? wrapAngle(miss) : miss;
        held[name] =
          (held[name] ?? 0) + Number(Math.abs(error) <= 2 * estimate.uncertainties[name][row]);
      }
      rows++;
    }
  }
  return Object.fromEntries(Object.entries(held).map(([name, count]) => [name, count / rows]));
}
