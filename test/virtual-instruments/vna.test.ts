import { describe, expect, it } from "vitest";
import { abs, add, complex, div, mul, ONE, polar, scale, sub } from "../../src/numeric/complex.js";
import { complexAt } from "../../src/numeric/complex-array.js";
import { createRandom } from "../../src/numeric/random.js";
import { PnaX } from "../../src/virtual-instruments/pna-x/pna-x.js";
import { expectNear } from "../support/close.js";
import { C, coarse, eachPoint, measure, rms } from "./support.js";

const RAW =
  "bench.vna.error-terms={ directivity: 0.1, source-match: 0.2, tracking: -6 dB, delay: 1.3 ns }";
const LINE = `bench.vna.cryostat-line={ length: 300 mm, velocity-factor: 0.7, loss: 6 dB/m,
  cooling: { loss-ratio: 0.9, contraction: 0.2 % } }`;

function expectS11(settings, wanted, tolerance = 1e-12) {
  const { truth, sParameters } = measure(...settings);
  eachPoint((index, frequency) =>
    expectNear(
      complexAt(sParameters.s11, index),
      wanted(complexAt(truth.s11, index), frequency),
      tolerance,
    ),
  );
}

/** The cold round trip of LINE over its warm one. */
function changeOnCooling(frequency) {
  const gained = 2 * 6 * 0.3 * Math.sqrt(frequency / 1e10) * (1 - 0.9 * 0.998);
  return polar(10 ** (gained / 20), (4 * Math.PI * frequency * 0.3 * 0.002) / (0.7 * C));
}

describe("the calibration", () => {
  it("removes the raw errors exactly, given perfect standards", () => {
    expectS11([RAW], (gamma) => gamma);
  });

  it("switched off, shows the three-term model", () => {
    const pna = new PnaX(Float64Array.of(1e9), 7);
    pna.vna = coarse(RAW).bench.vna;
    pna.correction = false;
    const reading = pna.reflectionTrace()(
      { re: Float64Array.of(0.5), im: Float64Array.of(0) },
      createRandom(1),
    );
    const echo = polar(0.5, -2 * Math.PI * 1.3);
    const wanted = add(complex(0.1), div(scale(echo, 10 ** -0.3), sub(ONE, scale(echo, 0.2))));
    expectNear(complexAt(reading, 0), wanted, 1e-12);
  });

  it("with a load of reflection L reads (Γ − L)/(1 − L·Γ)", () => {
    expectS11(
      [RAW, "bench.vna.standards={ load-reflection: 0.02, load-delay: 0.11 ns }"],
      (gamma, f) => {
        const load = polar(0.02, -2 * Math.PI * f * 0.11e-9);
        return div(sub(gamma, load), sub(ONE, mul(load, gamma)));
      },
    );
  });

  it("with an open at O and a short at S reads Γ·(O − S)/((O + S)·Γ − 2·O·S)", () => {
    expectS11(
      [RAW, "bench.vna.standards={ open-phase: 0.03 rad, short-phase: -0.01 rad }"],
      (gamma, f) => {
        const [open, short] = [polar(1, (0.03 * f) / 1e10), polar(-1, (-0.01 * f) / 1e10)];
        return div(
          mul(gamma, sub(open, short)),
          sub(mul(add(open, short), gamma), scale(mul(open, short), 2)),
        );
      },
    );
  });

  it("is refused where the standards cannot be told apart", () => {
    expect(() => measure(RAW, LINE, "bench.vna.cryostat-line.loss=1e6 dB/m")).toThrow(
      /cannot be calibrated/,
    );
  });
});

describe("the line into the cryostat", () => {
  it("multiplies each reading by its change on cooling", () => {
    expectS11([RAW, LINE, "bench.vna.cryostat-line.correction=none"], (gamma, f) =>
      mul(gamma, changeOnCooling(f)),
    );
  });

  it("is taken out by the cooled flush short", () => {
    expectS11([RAW, LINE], (gamma) => gamma);
  });

  it("puts its change into S21 too, and so into a gain taken from it", () => {
    const uncorrected = [LINE, "bench.vna.cryostat-line.correction=none", "bench.gain-from=s21"];
    const { truth, gain } = measure(...uncorrected);
    eachPoint((index, f) =>
      expectNear(
        Math.sqrt(gain[index]),
        abs(mul(complexAt(truth.s21, index), changeOnCooling(f))),
        1e-10,
      ),
    );
  });
});

describe("a reading", () => {
  it("holds S11 alone, or on request all four S-parameters", () => {
    expect(Object.keys(measure().sParameters)).toEqual(["frequencies", "s11"]);
    const { truth, sParameters } = measure("bench.vna.s-parameters=all");
    for (const name of ["s11", "s21", "s12", "s22"]) expect(sParameters[name]).toEqual(truth[name]);
  });

  it("has the trace noise in its real and in its imaginary part", () => {
    const { truth, sParameters } = measure("sweep.points=2001", "bench.vna.trace-noise=0.002");
    for (const part of ["re", "im"]) {
      const found = rms(
        sParameters.s11[part].map((value, index) => value - truth.s11[part][index]),
      );
      expectNear(found / 0.002, 1, 4 / Math.sqrt(2 * 2001));
    }
  });
});

describe("connector repeatability", () => {
  it("adds a reflection of its size, which differs from one cooldown to the next", () => {
    const absorber = (name) => `{ name: ${name}, length: 1 m, loss: 1000 dB/m }`;
    const { sources } = measure(
      "bench.connector-repeatability=-40 dB",
      `lines=[${absorber("a")}, ${absorber("b")}]`,
    );
    const [first, second] = sources.map(({ reflection }) => complexAt(reflection.s11, 3));
    expectNear(abs(first), 0.01, 1e-12);
    expectNear(abs(second), 0.01, 1e-12);
    expect(abs(sub(first, second))).toBeGreaterThan(1e-4);
  });

  it("is lossless, and moves the noise as well as the reflection", () => {
    const [found, ideal] = [measure("bench.connector-repeatability=-40 dB"), measure()];
    eachPoint((index) => expectNear(abs(complexAt(found.gamma, index)), 1, 1e-12));
    const change = rms(found.tout.map((value, index) => value / ideal.tout[index] - 1));
    expect(change).toBeGreaterThan(1e-3);
    expect(change).toBeLessThan(0.05);
  });
});
