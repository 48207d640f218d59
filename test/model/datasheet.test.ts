import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { parseScenario } from "../../src/formats/scenario/parse-scenario.js";
import { modelAmplifier } from "../../src/model/model-amplifier.js";
import { assumedValues, assumptionNote, modelledBand } from "../../src/model/parts.js";
import { abs, arg, polar } from "../../src/numeric/complex.js";
import { complexAt } from "../../src/numeric/complex-array.js";
import { sMatrixAt } from "../../src/rf/network.js";
import { isPhysical, noiseWavesAt } from "../../src/rf/noise-waves.js";
import { stability } from "../../src/rf/stability.js";
import { between } from "../../src/testing/between.js";
import { expectNear } from "../support/close.js";

const FREQUENCIES = Float64Array.of(4e9, 5e9, 8e9);
const BASIC = "noise-temperature: 2 K, gain: 40 dB";
const rows = (row) => [3, 4, 5, 6, 7, 8, 9].map((ghz) => `${ghz} ${row(ghz)}`).join("\n");
const FILES = {
  "noise.csv": "frequency_hz,ta_k\n4e9,2\n8e9,4\n",
  "cold.csv": "frequency_hz,ta_k\n4e9,2\n8e9,0\n",
  "narrow.csv": "frequency_hz,ta_k\n5e9,2\n8e9,4\n",
  "lna.s1p": `# GHz S MA R 50\n${rows((ghz) => `0.25 ${30 - 20 * ghz}`)}\n`,
  "lna.s2p": `# GHz S MA R 50\n${rows((ghz) => `0.25 ${30 - 20 * ghz} 50 ${-30 * ghz} 0.001 10 0.1 ${5 * ghz}`)}\n`,
};

function design(keys, after = "") {
  const text = `{ sweep: { start: 4 GHz, stop: 8 GHz, points: 5 }, temperature: 5 K,
    amplifier: { circuit: [{ datasheet: { ${keys} } }, ${after}] } }`;
  const readFile = (name) => ({ name, bytes: new TextEncoder().encode(FILES[name]) });
  return parseScenario(text, { readFile }).amplifier;
}
const model = (keys, after) => modelAmplifier(design(keys, after), FREQUENCIES, 5);
const db = (values, index) => 20 * Math.log10(abs(complexAt(values, index)));

describe("a datasheet part", () => {
  it("gives back what it states, with either sign, and is physical", () => {
    const sheets = fc.tuple(
      between(0.1, 500),
      between(5, 60),
      between(2, 40),
      fc.constantFrom("", "-"),
    );
    fc.assert(
      fc.property(sheets, ([ta, gain, loss, sign]) => {
        const found =
          model(`noise-temperature: ${ta} K, gain: ${gain} dB, input-reflection: ${sign}${loss} dB,
          output-reflection: ${sign}17 dB, isolation: ${sign}80 dB`);
        for (const index of FREQUENCIES.keys()) {
          expectNear(found.waves.ta[index] / ta, 1, 1e-12);
          const wanted = { s21: gain, s11: -loss, s22: -17, s12: -80 };
          for (const [name, value] of Object.entries(wanted))
            expectNear(db(found[name], index), value, 1e-9);
          expect(isPhysical(noiseWavesAt(found.waves, index))).toBe(true);
        }
      }),
      { numRuns: 25 },
    );
  });

  it("assumes a stable amplifier whose Γopt lies towards conj(S11)", () => {
    const found = model(BASIC);
    for (const index of FREQUENCIES.keys()) {
      expect(stability(sMatrixAt(found, index)).mu).toBeGreaterThan(1);
      const { tb, correlation } = noiseWavesAt(found.waves, index);
      expectNear(tb, 1.6, 1e-12);
      expectNear(
        correlation,
        polar(-0.6 * Math.sqrt(3.2), arg(complexAt(found.s11, index))),
        1e-12,
      );
    }
  });

  it("lists what it assumes, and takes each listed key in its place", () => {
    const stated = {
      tb: "3 K",
      tc: "1 K",
      "phi-c": "40 deg",
      "input-reflection": "0.2",
      "input-phase": "90 deg",
      "input-delay": "50 ps",
      "output-reflection": "20 dB",
      "output-phase": "-90 deg",
      isolation: "60 dB",
      delay: "0 ps",
    };
    expect(assumedValues(design(BASIC)).map(({ key }) => key)).toEqual(
      Object.keys(stated).map((key) => `amplifier.circuit.0.datasheet.${key}`),
    );
    expect(assumptionNote(design(BASIC))).toMatch(/tb = 0.8·Ta.*isolation = 60 dB/);
    const keys = `${BASIC}, ${JSON.stringify(stated).slice(1, -1)}`;
    expect(assumptionNote(design(keys))).toBeUndefined();
    const found = model(keys);
    const { tb, correlation } = noiseWavesAt(found.waves, 1);
    expectNear(tb, 3, 1e-12);
    expectNear(correlation, polar(1, (40 * Math.PI) / 180), 1e-12);
    const wanted = { s11: 0.2, s21: 100, s12: 0.001, s22: { re: 0, im: -0.1 } };
    for (const [name, value] of Object.entries(wanted))
      expectNear(complexAt(found[name], 1), value, 1e-10);
  });

  it("stays physical beside any one stated wave, and refuses two that are not", () => {
    for (const wave of ["tc: 5 K", "tb: 0.01 K"])
      expect(isPhysical(noiseWavesAt(model(`${BASIC}, ${wave}`).waves, 0))).toBe(true);
    expect(() => model(`${BASIC}, tb: 2 K, tc: 2.1 K`)).toThrow(/tc is above √\(Ta·Tb\) = 2 K/);
  });

  it.each(["s-parameters: lna.s2p", `s-parameters: lna.s1p, gain: ${20 * Math.log10(50)} dB`])(
    "reads its noise and %s",
    (files) => {
      const keys = `noise-temperature: noise.csv, ${files}`;
      const found = model(keys);
      expectNear(found.waves.ta[1], 2.5, 1e-12);
      expectNear(abs(complexAt(found.s21, 1)), 50, 1e-9);
      expectNear(complexAt(found.s11, 1), polar(0.25, (-70 * Math.PI) / 180), 1e-9);
      expectNear(arg(complexAt(found.waves.correlation, 1)), (110 * Math.PI) / 180, 1e-9);
      expect(modelledBand(design(keys))).toEqual([4e9, 8e9]);
      expect(assumptionNote(design(keys))).not.toMatch(/input-/);
    },
  );

  it("cascades by Friis's formula", () => {
    const first = "noise-temperature: 2 K, gain: 20 dB, output-reflection: 0, isolation: 0";
    const found = model(first, "{ datasheet: { noise-temperature: 100 K, gain: 30 dB } }");
    expectNear(found.waves.ta[0], 3, 1e-9);
  });

  it("draws a return loss that is written as positive", () => {
    const found = model(`${BASIC}, input-reflection: { uniform: [10 dB, 20 dB] }`);
    expectNear(db(found.s11, 0), -15, 1e-9);
  });

  it.each([
    ["gain: 40 dB", /noise-temperature is missing/],
    ["noise-temperature: 2 K", /needs gain/],
    ["noise-temperature: 2, gain: 40 dB", /no unit/],
    ["noise-temperature: 0 K, gain: 40 dB", /more than zero/],
    [`${BASIC}, s-parameters: lna.s2p`, /gain is in the s-parameters file/],
    [`${BASIC}, input-reflection: 13`, /from 0 to 1/],
    ["noise-temperature: cold.csv, gain: 40 dB", /cold.csv|not above 0 K/],
    ["noise-temperature: narrow.csv, gain: 40 dB", /narrow.csv.*covers 5 GHz to 8 GHz/],
  ])("is refused with the cause: %s", (keys, message) => {
    expect(() => model(keys)).toThrow(message);
  });
});
