import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { MethodRefusal } from "../../src/errors.js";
import { extract } from "../../src/extract/extract.js";
import { abs, complex } from "../../src/numeric/complex.js";
import { complexAt } from "../../src/numeric/complex-array.js";
import { noiseWaveArraysOf, noiseWavesAt } from "../../src/rf/noise-waves.js";
import { scenarioArbitrary } from "../../src/testing/index.js";
import { simulate } from "../../src/virtual-instruments/simulate.js";
import { referenceScenario } from "../support/reference.js";
import {
  errorsOf,
  expectWithin,
  grid,
  SMOOTH,
  shorted,
  synthetic,
  turning,
} from "../support/synthetic.js";

const JITTER = "bench.receiver.jitter=0.5 %";
const bench = (...settings) => simulate(referenceScenario(...settings));
const envelope = ({ measurement }, options?) => extract(measurement, "envelope", options);
const flagAt = ({ flags, frequencies }, frequency) =>
  flags[frequencies.findIndex((f) => f >= frequency)];

function refusalOf(simulation) {
  try {
    envelope(simulation);
  } catch (error) {
    if (error instanceof MethodRefusal) return error.message;
    throw error;
  }
  throw new Error("there was no refusal");
}

describe("accuracy", () => {
  it.each([
    [[]],
    [["lines.0.termination=open"]],
    [["sweep.points=101"]],
    [["lines.0.length=2 m"]],
    [["lines.0.length=500 mm", "sweep.points=401"]],
  ])("is within 2 % on a lossless line with jitter and %j", (settings) => {
    const simulation = bench(JITTER, ...settings);
    const estimate = envelope(simulation);
    expectWithin(estimate, simulation.truth.waves, 0.02);
    expect(estimate.warnings).toEqual([]);
  });

  it("holds on generated amplifiers, bands and lines", () => {
    const scenarios = scenarioArbitrary({
      points: 401,
      lines: [{ cycles: [9, 60] }],
      bench: "ideal",
    });
    fc.assert(
      fc.property(scenarios, (scenario) => {
        const simulation = simulate(scenario);
        expectWithin(
          envelope(simulation, { correctLoss: true }),
          simulation.truth.waves,
          0.02,
          0.7,
        );
      }),
      { numRuns: 25 },
    );
  });

  it("is not biased by noise", () => {
    let [found, wanted] = [0, 0];
    for (let seed = 1; seed <= 10; seed++) {
      const simulation = bench("bench.receiver.jitter=1.5 %", `seed=${seed}`);
      const { waves } = envelope(simulation);
      for (let row = 200; row < 1400; row++) {
        found += abs(complexAt(waves.correlation, row));
        wanted += abs(complexAt(simulation.truth.waves.correlation, row));
      }
    }
    expect(Math.abs(found / wanted - 1)).toBeLessThan(0.003);
  });

  it("follows a line whose phase is bent by a connector", () => {
    const bent = (f) => turning(-1, 0.7e-9)(f + 2e7 * Math.sin(2 * Math.PI * f * 0.7e-9));
    const made = synthetic([{ gamma: bent }]);
    expectWithin(envelope(made), made.truth.waves, 0.002);
  });

  it("flags φc where Tc passes through zero, and is right on both sides", () => {
    const amplifier = { ...SMOOTH, correlation: (f) => complex((f - 12e9) / 5e9) };
    const made = synthetic([{ gamma: shorted(0.8e-9) }], { amplifier });
    const { noise } = made.measurement.sources[0];
    noise.power = noise.power.map((value, index) => value * (1 + 0.01 * Math.sin(index ** 2)));
    const estimate = envelope(made);
    expect(flagAt(estimate, 12e9)).toBe("ill-conditioned");
    expectWithin(estimate, made.truth.waves, 0.01);
  });

  it("gives Tb where there is no ripple at all", () => {
    const amplifier = { ...SMOOTH, correlation: () => complex(0) };
    const made = synthetic([{ gamma: shorted(0.8e-9) }], { amplifier });
    expect(envelope(made).waves.tb[400]).toBeCloseTo(SMOOTH.tb(12e9), 3);
  });

  it("draws envelopes at Ta + Tb ± 2·Tc", () => {
    const { upper, lower } = envelope(synthetic([{ gamma: shorted(0.8e-9) }])).sources[0].envelopes;
    const [mean, tc] = [SMOOTH.ta(12e9) + SMOOTH.tb(12e9), abs(SMOOTH.correlation(12e9))];
    expect(upper[400]).toBeCloseTo(mean + 2 * tc, 2);
    expect(lower[400]).toBeCloseTo(mean - 2 * tc, 2);
  });
});

describe("the paper's biases", () => {
  const biased = ({ truth }, change) =>
    noiseWaveArraysOf(truth.frequencies.length, (row) => {
      const { ta, tb, correlation } = noiseWavesAt(truth.waves, row);
      const { offset, factor } = change(ta, tb, truth.frequencies[row]);
      return {
        ta,
        tb: tb + offset,
        correlation: complex(factor * correlation.re, factor * correlation.im),
      };
    });

  it("loss adds (1 − |Γ|²)·(Ts − Tb) to Tb and scales Tc by |Γ|, unless it is corrected", () => {
    const simulation = bench("lines.0.loss=1.2 dB/m");
    const wanted = biased(simulation, (_, tb, f) => {
      const factor = 10 ** ((-2 * 1.2 * 0.08 * Math.sqrt(f / 1e10)) / 20);
      return { offset: (1 - factor ** 2) * (7 - tb), factor };
    });
    const estimate = envelope(simulation);
    expectWithin(estimate, wanted, 0.003);
    expect(estimate.warnings.join()).toMatch(/Tb about 0\.2\d? K too high.*use --correct-loss/);
    expectWithin(envelope(simulation, { correctLoss: true }), simulation.truth.waves, 0.003);
  });

  it("drift adds d·(Ta + Tb) to Tb and scales Tc by 1 + d", () => {
    const simulation = bench("bench.gain-drift=0.15 dB");
    const factor = 10 ** 0.015;
    const wanted = biased(simulation, (ta, tb) => ({ offset: (factor - 1) * (ta + tb), factor }));
    expectWithin(envelope(simulation), wanted, 0.003);
  });
});

describe("choice of line", () => {
  const made = synthetic([
    { gamma: shorted(0), noiseGrid: grid(301) },
    { gamma: shorted(1.4e-9) },
    { gamma: shorted(0.7e-9) },
    { gamma: shorted(0.65e-9, 0.05) },
  ]);

  it("takes the shortest ample one, and keeps the first source's rows", () => {
    const estimate = envelope(made);
    expect(estimate.notes.join()).toMatch(/those of line-2.*period of 1\.22 GHz/);
    expect(estimate.frequencies).toEqual(grid(301));
    expectWithin(estimate, made.truth.waves, 0.002);
  });

  it("takes the one that is named, if it is a short", () => {
    expect(envelope(made, { source: "line-1" }).sources[0].name).toBe("line-1");
    expect(() => envelope(made, { source: "line-3" })).toThrow(/line-3 has \|Γ\| of about 0\.05/);
    expect(() => envelope(made, { source: "x" })).toThrow(/choose one of line-0, line-1/);
  });

  it("takes a badly lossy one only with its loss kept", () => {
    const lossy = synthetic([{ gamma: shorted(0.8e-9, 0.5) }]);
    expect(refusalOf(lossy)).toMatch(/--correct-loss/);
    expectWithin(envelope(lossy, { correctLoss: true }), lossy.truth.waves, 0.002);
  });
});

describe("refusals", () => {
  it.each([0, 10, 30])("a line of %d mm is told a length that works", (length) => {
    const [, advised] = /line of (\d+ mm) or more/.exec(
      refusalOf(bench(`lines.0.length=${length} mm`)),
    );
    const simulation = bench(`lines.0.length=${advised}`, "lines.0.velocity-factor=0.7");
    expectWithin(envelope(simulation), simulation.truth.waves, 0.02, 0.7);
  });

  it.each([2, 11, 21, 41])("a sweep of %d points is told a count that works", (points) => {
    const [, advised] = /sweep (\d+) points/.exec(refusalOf(bench(`sweep.points=${points}`)));
    const simulation = bench(`sweep.points=${advised}`);
    expectWithin(envelope(simulation), simulation.truth.waves, 0.02);
  });

  it("refuses where everything is excluded", () => {
    expect(() => envelope(bench(), { exclude: [{ start: 0, stop: 1e11 }] })).toThrow(MethodRefusal);
  });
});

describe("bad readings", () => {
  function spiked(height) {
    const simulation = bench(JITTER);
    simulation.measurement.sources[0].noise.power[600] *= height;
    return simulation;
  }

  it("names a spike, and flags the rows that it pulls", () => {
    const simulation = spiked(10);
    const estimate = envelope(simulation);
    expect(estimate.warnings.join()).toMatch(/at 10 GHz is a spike/);
    expect(flagAt(estimate, 10e9)).toBe("misfit");
    expect(errorsOf(estimate, simulation.truth.waves).tb).toBeLessThan(0.05);
  });

  it("leaves out an excluded band", () => {
    const simulation = spiked(1e6);
    const estimate = envelope(simulation, { exclude: [{ start: 9.9e9, stop: 10.1e9 }] });
    expect(estimate.flags.filter((flag) => flag === "excluded")).toHaveLength(21);
    expect(estimate.waves.tb[600]).toBeNaN();
    expect(estimate.warnings).toEqual([]);
    expectWithin(estimate, simulation.truth.waves, 0.01);
  });

  it("takes the sides of a wide gap as edges", () => {
    const estimate = envelope(bench(), { exclude: [{ start: 10e9, stop: 12e9 }] });
    const flags = [4e9, 7e9, 9.5e9, 11e9, 12.5e9, 15e9].map((f) => flagAt(estimate, f));
    expect(flags).toEqual(["edge", "", "edge", "excluded", "edge", ""]);
  });
});
