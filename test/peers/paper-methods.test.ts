import { readFileSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { describe, expect, it } from "vitest";
import { extract } from "../../src/extract/extract.js";
import { parseMeasurement } from "../../src/formats/measurement/parse-measurement.js";
import { parseScenario } from "../../src/formats/scenario/parse-scenario.js";
import { parseOverride } from "../../src/formats/yaml/yaml-document.js";
import { toRadians } from "../../src/numeric/angle.js";
import { polar } from "../../src/numeric/complex.js";
import { noiseWaveArraysOf } from "../../src/rf/noise-waves.js";
import { simulate } from "../../src/virtual-instruments/simulate.js";
import { hasShared, shared } from "../support/peers.js";
import { errorsOf, expectWithin } from "../support/synthetic.js";

const readerBeside = (file) => (name) => ({
  name,
  bytes: readFileSync(resolve(dirname(file), name)),
});

function measurementIn(...folder) {
  const file = shared(...folder, "measurement.yaml");
  return parseMeasurement(readFileSync(file, "utf8"), { file, readFile: readerBeside(file) });
}

function truthIn(folder) {
  const [, ...rows] = readFileSync(shared("reference", folder, "truth.csv"), "utf8")
    .trim()
    .split("\n");
  return noiseWaveArraysOf(rows.length, (row) => {
    const [, ta, tb, tc, degrees] = rows[row].split(",").map(Number);
    return { ta, tb, correlation: polar(tc, toRadians(degrees)) };
  });
}

describe.skipIf(!hasShared())("the paper's methods on another program's files", () => {
  it.each(["one-line", "three-lines"])(
    "envelope shows the loss's bias on %s, and can correct it",
    (folder) => {
      const [measurement, truth] = [measurementIn("reference", folder), truthIn(folder)];
      const { tb, tc } = errorsOf(extract(measurement, "envelope"), truth);
      expect(Math.abs(tb - 0.079)).toBeLessThan(0.005);
      expect(Math.abs(tc - 0.023)).toBeLessThan(0.005);
      const corrected = extract(measurement, "envelope", { correctLoss: true });
      expectWithin(corrected, truth, 0.01);
      expect(corrected.notes.join()).toMatch(/those of short-80/);
      expect(corrected.warnings).toEqual([]);
    },
  );

  it("three-line is left with its scatter alone once the loss is corrected", () => {
    const [measurement, truth] = [
      measurementIn("reference", "three-lines"),
      truthIn("three-lines"),
    ];
    const corrected = extract(measurement, "three-line", { correctLoss: true });
    expectWithin(corrected, truth, 0.1, 0.6);
    expect(errorsOf(extract(measurement, "three-line"), truth).tb).toBeGreaterThan(
      1.5 * errorsOf(corrected, truth).tb,
    );
  });

  it("envelope finds the small ripple of a real transistor, whose Tb is jagged", () => {
    const file = shared("reference", "bfu520.yaml");
    const overrides = [parseOverride("bench.receiver.jitter=0.5 %")];
    const { measurement, truth } = simulate(
      parseScenario(readFileSync(file, "utf8"), { file, readFile: readerBeside(file), overrides }),
    );
    expectWithin(extract(measurement, "envelope", { correctLoss: true }), truth.waves, 0.06, 0.7);
    expect(extract(measurement, "envelope").warnings.join()).toMatch(
      /K too high.*use --correct-loss/,
    );
  });

  it("sees no slip in a real measurement of a shorted and an open cable", () => {
    const { warnings } = extract(measurementIn("measured", "edges-2015"), "fit");
    expect(warnings.join()).not.toMatch(/same line|rises with frequency/);
  });
});
