import { describe, expect, it } from "vitest";
import { extract } from "../../src/extract/extract.js";
import { fitDrainTemperature } from "../../src/study/fit-drain-temperature.js";
import { simulate } from "../../src/virtual-instruments/simulate.js";
import { referenceScenario } from "../support/reference.js";

const TD = 320;

function measured(...settings) {
  const scenario = referenceScenario(
    `amplifier.transistors.inp.td=${TD} K`,
    "sweep.points=401",
    "bench.receiver.jitter=0.5 %",
    ...settings,
  );
  return extract(simulate(scenario).measurement, "fit");
}

describe("fitDrainTemperature", () => {
  it("covers the true td with two standard uncertainties, which are not inflated", () => {
    const fits = Array.from({ length: 40 }, (_, seed) =>
      fitDrainTemperature(measured(`seed=${seed}`), referenceScenario()),
    );
    const covered = fits.filter(({ td, uncertainty }) => Math.abs(td - TD) <= 2 * uncertainty);
    expect(covered.length).toBeGreaterThanOrEqual(36);
    const rms = (values) => Math.hypot(...values) / Math.sqrt(values.length);
    expect(rms(fits.map(({ uncertainty }) => uncertainty))).toBeLessThan(
      3 * rms(fits.map(({ td }) => td - TD)),
    );
  });

  it("widens the uncertainty where drift sets Tb against Ta", () => {
    const { td, uncertainty } = fitDrainTemperature(
      measured("bench.gain-drift=0.15 dB"),
      referenceScenario(),
    );
    expect(td - TD).toBeGreaterThan(5);
    expect(td - TD).toBeLessThan(2 * uncertainty);
  });

  it("says where the model is of another amplifier", () => {
    const other = referenceScenario("amplifier.circuit.0.line.delay=60 ps");
    expect(fitDrainTemperature(measured(), other).describesAmplifier).toBe(false);
    expect(fitDrainTemperature(measured(), referenceScenario()).describesAmplifier).toBe(true);
  });

  it.each([
    ["temperature=300 K", /noisier than the measurement/],
    ["amplifier.circuit=[{ attenuator: { loss: 3 dB } }]", /no transistor/],
  ])("refuses a model with %s", (setting, message) => {
    expect(() => fitDrainTemperature(measured(), referenceScenario(setting))).toThrow(message);
  });
});
