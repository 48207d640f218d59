import { expect, it } from "vitest";
import { typicalScenario } from "../../../src/formats/design/typical-scenario.js";
import { modelAmplifier } from "../../../src/model/model-amplifier.js";
import { summariseAmplifier } from "../../../src/study/summarise-amplifier.js";
import { sweepFrequencies } from "../../../src/virtual-instruments/scenario.js";

it.each([
  [1e6, 30e6],
  [1.4e9, 1.42e9],
  [0.1e9, 20e9],
  [67e9, 116e9],
])("assumes a stable, physical amplifier from %d to %d Hz", (start, stop) => {
  const { amplifier, sweep, temperature } = typicalScenario({ start, stop }).scenario;
  const summary = summariseAmplifier(
    modelAmplifier(amplifier, sweepFrequencies(sweep), temperature),
  );
  expect(summary.mu.min).toBeGreaterThan(1);
  expect(summary.unphysical).toBeUndefined();
  expect(summary.gainDb.min).toBeCloseTo(32, 3);
});
