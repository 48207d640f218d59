import fc from "fast-check";
import { inverse, Matrix } from "ml-matrix";
import { describe, expect, it } from "vitest";
import { extract } from "../../src/extract/extract.js";
import { noiseAmplification } from "../../src/extract/noise-amplification.js";
import { polar } from "../../src/numeric/complex.js";
import { complexArrayOf } from "../../src/numeric/complex-array.js";
import { scenarioArbitrary } from "../../src/testing/index.js";
import { simulate } from "../../src/virtual-instruments/simulate.js";
import { expectWithin, grid, SMOOTH, shorted, synthetic } from "../support/synthetic.js";

const delayOf = (millimetres) => millimetres / (500 * 0.77 * 299792458);
const linesOf = (lengths, size = 1) => lengths.map((mm) => ({ gamma: shorted(delayOf(mm), size) }));
const threeLine = ({ measurement }, options?) => extract(measurement, "three-line", options);
const PAPER = [0, 80, 160];
const DESIGNED = [0, 6.25, 10.73, 14.79];

describe("three-line", () => {
  it.each([
    ["lossless lines", 0, false],
    ["lossy lines with the loss kept", 2, true],
  ])("recovers generated amplifiers to rounding from %s", (_, maxLossDb, correctLoss) => {
    const lines = [
      [0, 1],
      [3, 8],
      [10, 20],
    ].map((cycles) => ({ cycles, maxLossDb }));
    fc.assert(
      fc.property(scenarioArbitrary({ points: 101, lines, bench: "ideal" }), (scenario) => {
        const simulation = simulate(scenario);
        expectWithin(threeLine(simulation, { correctLoss }), simulation.truth.waves, 1e-10, 0.2);
      }),
      { numRuns: 20 },
    );
  });

  it("flags the paper's lines every 0.72 GHz, and four designed lines nowhere", () => {
    const { flags } = threeLine(synthetic(linesOf(PAPER), { frequencies: grid(3201) }));
    for (let multiple = 6; multiple <= 27; multiple++) {
      const singular = multiple / (2 * delayOf(80));
      expect(flags[Math.round((singular - 4e9) / 5e6)]).toBe("ill-conditioned");
    }
    const designed = synthetic(linesOf(DESIGNED));
    expectWithin(threeLine(designed), designed.truth.waves, 1e-12, 1);
  });

  it("takes |Γ| as 1, as the paper does", () => {
    const { waves, warnings } = threeLine(synthetic(linesOf(DESIGNED, 0.9)));
    const tb = SMOOTH.tb(12e9);
    expect(waves.tb[400]).toBeCloseTo(tb + (1 - 0.81) * (7 - tb), 10);
    expect(waves.correlation.re[400]).toBeCloseTo(0.9 * SMOOTH.correlation(12e9).re, 10);
    expect(warnings[0]).toMatch(/line-0 by about 0\.8\d? K.*--correct-loss/);
  });

  it("leaves out a matched source", () => {
    const matched = { gamma: shorted(1e-9, 0.02) };
    const made = synthetic([matched, ...linesOf(DESIGNED)]);
    const estimate = threeLine(made);
    expect(estimate.notes.join()).toMatch(/line-0 has \|Γ\| of about 0\.02.*left out/);
    expectWithin(estimate, made.truth.waves, 1e-12, 1);
    expect(() => threeLine(synthetic([matched, ...linesOf([0, 80])]))).toThrow(
      /but there are 2; line-0/,
    );
  });

  it("refuses lines that are alike", () => {
    expect(() => threeLine(synthetic(linesOf([0, 80, 80])))).toThrow(/too alike in phase/);
  });

  it("keeps the ripple's size where the lines have different grids", () => {
    const lines = linesOf(PAPER);
    lines[2].noiseGrid = grid(173);
    const made = synthetic(lines);
    expectWithin(threeLine(made), made.truth.waves, 0.015, 0.6);
  });

  it("gives no value between readings that are too far apart", () => {
    const lines = linesOf(PAPER);
    lines[2].noiseGrid = grid(41);
    const made = synthetic(lines);
    const estimate = threeLine(made);
    expect(estimate.flags[10]).toBe("no-data");
    expect(estimate.warnings.join()).toMatch(
      /line-2 has no readings near 760 of the 801 frequencies/,
    );
    expectWithin(estimate, made.truth.waves, 1e-10, 0.02);
  });

  it("keeps an excluded reading out of the rows beside it", () => {
    const lines = linesOf(DESIGNED);
    lines[1].noiseGrid = grid(201);
    const made = synthetic(lines);
    made.measurement.sources[1].noise.power[100] *= 1e3;
    const estimate = threeLine(made, { exclude: [{ start: 11.99e9, stop: 12.01e9 }] });
    expect(estimate.flags.filter((flag) => flag === "excluded")).toHaveLength(7);
    expectWithin(estimate, made.truth.waves, 1e-3, 0.99);
  });

  it("flags waves that no two-port has", () => {
    const amplifier = { ...SMOOTH, tb: () => 0.1 };
    const { flags, warnings } = threeLine(synthetic(linesOf(DESIGNED), { amplifier }));
    expect(new Set(flags)).toEqual(new Set(["unphysical"]));
    expect(warnings.join()).toMatch(/Every frequency is flagged/);
  });
});

describe("noiseAmplification", () => {
  const gainOf = (gammas) =>
    noiseAmplification(complexArrayOf(gammas.length, (index) => gammas[index]));

  it("is √trace((AᵀA)⁻¹)", () => {
    const gammas = [polar(1, 0.3), polar(0.8, 2), polar(0.5, -1), polar(0.9, 4)];
    const a = new Matrix(gammas.map(({ re, im }) => [re * re + im * im, 2 * re, -2 * im]));
    expect(gainOf(gammas)).toBeCloseTo(Math.sqrt(inverse(a.transpose().mmul(a)).trace()), 12);
  });

  it("is √(2/3) for three shorts a third of a turn apart", () => {
    const gammas = [0, 1, 2].map((third) => polar(1, (2 * Math.PI * third) / 3));
    expect(gainOf(gammas)).toBeCloseTo(Math.sqrt(2 / 3), 12);
  });

  it.each([[[]], [[1, 2]], [[1, 2, 2]], [[0, 0, 0]], [[0, Math.PI, 0]]])(
    "is infinite for the phases %j",
    (phases) => {
      expect(gainOf(phases.map((phase) => polar(1, phase)))).toBeGreaterThan(1e6);
    },
  );
});
