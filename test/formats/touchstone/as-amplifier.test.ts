import { expect, it } from "vitest";
import { parseScenario } from "../../../src/formats/scenario/parse-scenario.js";
import { parseTouchstone } from "../../../src/formats/touchstone/parse-touchstone.js";
import { modelAmplifier } from "../../../src/model/model-amplifier.js";
import { complexAt } from "../../../src/numeric/complex-array.js";
import { parametersFromWaves } from "../../../src/rf/noise-parameters.js";
import { noiseWavesAt } from "../../../src/rf/noise-waves.js";
import { resampleComplex } from "../../../src/rf/resample.js";
import { expectNear } from "../../support/close.js";
import { A, filesReader, H, lines, S } from "../support.js";

function scenarioOf(texts, temperature = 290, warn = () => {}) {
  const files = new Map(texts.map((text, index) => [`${index}.s2p`, lines(text)]));
  return parseScenario(
    JSON.stringify({
      sweep: { start: "1 GHz", stop: "3 GHz", points: 3 },
      temperature: `${temperature} K`,
      amplifier: { circuit: [...files.keys()].map((file) => ({ touchstone: { file } })) },
    }),
    { readFile: filesReader(files), warn },
  );
}

function wavesOf(texts, frequency, temperature = 290) {
  const scenario = scenarioOf(texts, temperature);
  return noiseWavesAt(
    modelAmplifier(scenario.amplifier, Float64Array.of(frequency), temperature).waves,
    0,
  );
}

it("interpolates the correlation matrix, not decibels", () => {
  expectNear(parametersFromWaves(wavesOf([A], 2e9)).tmin, 122.3537, 1e-4);
});

it("names both ranges rather than extrapolate the noise", () => {
  expect(() => wavesOf([A.replace("1 1 0.5", "2 1 0.5")], 1e9)).toThrow(
    /covers 2 GHz to 3 GHz, but 1 GHz/,
  );
});

it.each([
  [290, 1170.353],
  [4, 312.353],
])("gives a pad with no noise block the noise of %i K", (temperature, ta) => {
  const files = [`${H} / 1 0 0 0.5 0 0.5 0 0 0`, `${H} / ${S(1)} / 1 1 0 0 0.4`];
  expectNear(wavesOf(files, 1e9, temperature).ta, ta, 1e-3);
});

const turning = (frequency, degrees) => `${frequency} 0 0 10 ${degrees} 0 0 0 0`;

it.each([
  [A, []],
  [`${H} / ${turning(1, 0)} / ${turning(3, -120)}`, []],
  [`${H} / ${turning(1, 0)} / ${turning(2, -250)} / ${turning(3, -500)}`, []],
  [
    `${H} / ${turning(1, 0)} / ${turning(3, -250)}`,
    [/^0.s2p: .*too few to follow the phase of S21/],
  ],
  [A.replace("3 2 0.5 90", "3 2 0.5 170"), [/^0.s2p: φc turns .* 1 GHz and 3 GHz/]],
])("warns only where the sweep falls between rows that are too far apart: %s", (text, wanted) => {
  const warnings = [];
  scenarioOf([text], 290, (message) => warnings.push(message));
  expect(warnings).toEqual(wanted.map((pattern) => expect.stringMatching(pattern)));
});

it("keeps a line's magnitude between its points", () => {
  const { frequencies, s11 } = parseTouchstone(lines(`${H} / 1 1 -45 / 2 1 -135`));
  expectNear(
    complexAt(resampleComplex(frequencies, s11, Float64Array.of(1.5e9)), 0),
    { re: 0, im: -1 },
    1e-12,
  );
});
