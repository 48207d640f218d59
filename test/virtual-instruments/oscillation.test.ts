import { describe, expect, it } from "vitest";
import { complexArrayOf } from "../../src/numeric/complex-array.js";
import { simulate } from "../../src/virtual-instruments/simulate.js";
import { expectNear } from "../support/close.js";
import { C, coarse, measure } from "./support.js";

/** An amplifier whose S-parameters are real, and the same from 4 to 20 GHz. */
function flat({ s11, s12 = 0, s22 = 0 }, ...settings) {
  const frequencies = Float64Array.of(4e9, 20e9);
  const constant = (re) => complexArrayOf(2, () => ({ re, im: 0 }));
  const parameters = { tmin: 3, gammaOpt: { re: 0, im: 0 }, rn: 0.5 };
  const noise = { frequencies, parameters: [parameters, parameters] };
  const network = {
    frequencies,
    s11: constant(s11),
    s21: constant(10),
    s12: constant(s12),
    s22: constant(s22),
    noise,
  };
  const amplifier = { circuit: [{ touchstone: { file: "flat", network } }] };
  return simulate({ ...coarse(...settings), amplifier });
}

/** The first frequency above 4 GHz at which a shorted air line looks like an open. */
function firstOpen(length) {
  const period = C / (2 * length);
  return (Math.ceil(4e9 / period - 0.5) + 0.5) * period;
}

describe("an oscillation", () => {
  it.each([0.08, 30])("is found between two sweep points, on %d m of line", (length) => {
    const found = flat(
      { s11: 1.001 },
      "sweep.points=2",
      `lines.0={ name: a, length: ${length} m }`,
    );
    expect(found.measurement.sources).toEqual([]);
    expect(found.oscillations.map(({ line }) => line)).toEqual(["a"]);
    expectNear(found.oscillations[0].frequency, firstOpen(length), 10);
  });

  it("needs both the phase and the gain; other lines still give data, with a warning", () => {
    const lines =
      "lines=[{ name: flush, length: 0 m }, { name: lossy, length: 1 m, loss: 1 dB/m }, { name: a, length: 1 m }]";
    const found = flat({ s11: 1.1 }, lines);
    expect(found.measurement.sources.map(({ name }) => name)).toEqual(["flush", "lossy"]);
    expect(found.oscillations.map(({ line }) => line)).toEqual(["a"]);
    expect(found.warnings[0]).toMatch(/not unconditionally stable.*4 GHz and 20 GHz/);
  });

  it("starts where the receiver lifts Γin = S11 + S12·S21·ΓL past 1", () => {
    const count = (reflection) =>
      flat({ s11: 0.5, s12: 0.2 }, `bench.receiver.reflection=${reflection}`).oscillations.length;
    expect([count(0.249), count(0.251)]).toEqual([0, 1]);
  });

  it("into the receiver alone stops the run", () => {
    const receiver = "bench.receiver={ reflection: 0.6, delay: 1 ns }";
    expect(() => flat({ s11: 0, s22: 2 }, receiver)).toThrow(/oscillate into the receiver/);
  });

  it("is found in a circuit that is stable at both sweep points", () => {
    const undamped = ["amplifier.circuit.7.shunt.r=2 ohm", "sweep.start=1 GHz"];
    const [found, fine] = [2, 4001].map((points) => measure(...undamped, `sweep.points=${points}`));
    expect(Math.hypot(found.truth.s11.re[0], found.truth.s11.im[0])).toBeLessThan(1);
    expectNear(found.oscillations[0].frequency, fine.oscillations[0].frequency, 1e6);
  });
});
