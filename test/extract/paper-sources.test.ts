import { describe, expect, it } from "vitest";
import { extract } from "../../src/extract/extract.js";
import { rippleWarnings } from "../../src/extract/ripple-warnings.js";
import { add, complex, div, mul, ONE, sub } from "../../src/numeric/complex.js";
import { simulate } from "../../src/virtual-instruments/simulate.js";
import { referenceScenario } from "../support/reference.js";
import { errorsOf, expectWithin, grid, shorted, synthetic, turning } from "../support/synthetic.js";

/** Γ = −e(line)·(1 + e(stub))/(3 − e(stub)). */
const tee = (line, stub) => (f) => {
  const echo = turning(1, stub)(f);
  return mul(shorted(line)(f), div(add(ONE, echo), sub(complex(3), echo)));
};

it("names the delay in a sweep so fine that it is averaged down", () => {
  const lines = [0.7e-9, 20e-9].map((delay) => ({ gamma: shorted(delay) }));
  const { measurement } = synthetic(lines, { frequencies: grid(40_001) });
  const [short, long] = measurement.sources;
  expect(long.noise.frequencies).toHaveLength(40_001);
  expect(rippleWarnings(measurement, {})).toEqual([]);
  const mixedUp = { ...measurement, sources: [{ ...long, reflection: short.reflection }] };
  expect(rippleWarnings(mixedUp, {})).toEqual([
    expect.stringMatching(/ripples at a delay of 20(\.\d)? ns/),
  ]);
});

it.each([
  [0.7e-9, 1.65e-9],
  [2e-9, 0.5e-9],
  [0.5e-9, 8e-9],
])("takes a tee of %f s and %f s for no fault, but names another's noise", (line, stub) => {
  const lines = [tee(line, stub), shorted(15e-9)].map((gamma) => ({ gamma }));
  const { measurement } = synthetic(lines, { frequencies: grid(1601) });
  expect(rippleWarnings(measurement, {})).toEqual([]);
  const [own, other] = measurement.sources;
  const mixedUp = { ...measurement, sources: [{ ...own, noise: other.noise }] };
  expect(rippleWarnings(mixedUp, {})).toEqual([expect.stringMatching(/delay of 15(\.\d)? ns/)]);
});

describe("the paper's methods", () => {
  const plain = [0.7e-9, 0.72e-9, 0.74e-9].map((delay) => ({ gamma: shorted(delay) }));
  const withTee = { gamma: tee(0.7e-9, 1.65e-9) };

  it.each([
    ["envelope", false],
    ["envelope", true],
    ["three-line", false],
    ["three-line", true],
  ])("refuse a tee in %s, with the loss kept: %s", (method, correctLoss) => {
    const { measurement } = synthetic(
      method === "envelope" ? [withTee] : [withTee, ...plain.slice(1)],
    );
    expect(() => extract(measurement, method, { correctLoss })).toThrow(/a tee's.*use the fit$/);
  });

  it("leave a tee out where plain lines serve", () => {
    const { measurement, truth } = synthetic([withTee, ...plain]);
    const estimate = extract(measurement, "three-line", { correctLoss: true });
    expect(estimate.notes.join()).toMatch(/line-0.*tee.*left out/);
    expectWithin(estimate, truth.waves, 1e-9);
    expectWithin(extract(measurement, "envelope"), truth.waves, 0.01);
  });

  it.each(["envelope", "three-line"])("follow the quantum noise law in %s", (method) => {
    const line = (mm) =>
      `{ name: l${mm}, length: ${mm} mm, velocity-factor: 0.77, loss: 8 dB/m, temperature: 50 mK }`;
    const { measurement, truth } = simulate(
      referenceScenario(
        "noise-law=callen-welton",
        "sweep.points=401",
        `lines=[${[100, 103, 106].map(line)}]`,
      ),
    );
    const tbError = (given) =>
      errorsOf(extract(given, method, { correctLoss: true }), truth.waves).tb;
    expect(tbError(measurement)).toBeLessThan(0.003);
    expect(tbError({ ...measurement, noiseLaw: "classical" })).toBeGreaterThan(0.03);
  });

  it("take readings in watts with the receiver's noise in them", () => {
    const { measurement, truth } = synthetic(plain);
    const receiver = { bandwidth: 4e6, gain: 10, noiseTemperature: 1500 };
    const sources = measurement.sources.map(({ noise, ...source }) => {
      const power = noise.power.map((tout) => 1.380649e-23 * 4e6 * 10 * (tout + 1500));
      return { ...source, noise: { ...noise, power, unit: "arbitrary", inWatts: true } };
    });
    expectWithin(extract({ ...measurement, sources, receiver }, "three-line"), truth.waves, 1e-9);
  });

  it("take neither a steep loss nor a resonance for a tee", () => {
    const sizes = [(f) => Math.exp(-f / 16e9), (f) => (Math.abs((f % 5e9) - 2e9) < 1e8 ? 0.1 : 1)];
    for (const size of sizes) {
      const { measurement } = synthetic([{ gamma: (f) => shorted(0.9e-9, size(f))(f) }]);
      expect(extract(measurement, "envelope", { correctLoss: true }).flags).toContain("");
    }
  });
});
