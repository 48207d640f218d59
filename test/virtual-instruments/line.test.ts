import { describe, expect, it } from "vitest";
import { abs, add, complex, div, mul, ONE, polar, scale, sub } from "../../src/numeric/complex.js";
import { complexAt } from "../../src/numeric/complex-array.js";
import { lineReflection } from "../../src/virtual-instruments/line.js";
import { expectNear } from "../support/close.js";
import { C, coarse, eachPoint, measure } from "./support.js";

const phase = (frequency, length = 0.08) => (-4 * Math.PI * frequency * length) / (0.77 * C);

function expectReflection(settings, wanted) {
  const { gamma } = measure(...settings.map((setting) => `lines.0.${setting}`));
  eachPoint((index, frequency) => expectNear(complexAt(gamma, index), wanted(frequency), 1e-12));
}

/** One way, in dB/m. */
function lossOf(line, frequency, temperature = 295) {
  const gamma = complexAt(lineReflection(line, Float64Array.of(frequency), temperature), 0);
  return (-20 * Math.log10(abs(gamma))) / (2 * line.length);
}

describe("a line", () => {
  it("is a delayed short or open", () => {
    expectReflection([], (f) => polar(-1, phase(f)));
    expectReflection(["termination=open"], (f) => polar(1, phase(f)));
  });

  it("loses as the root of frequency in its conductors, and in proportion in its dielectric", () => {
    expectReflection(["loss=1.2 dB/m", "dielectric-loss=0.3 dB/m", "loss-at=5 GHz"], (f) =>
      polar(-(10 ** ((-0.16 * (1.2 * Math.sqrt(f / 5e9) + (0.3 * f) / 5e9)) / 20)), phase(f)),
    );
  });

  it("is longer by its length error, and never shorter than nothing", () => {
    expectReflection(["length-error=0.3 mm"], (f) => polar(-1, phase(f, 0.0803)));
    expectReflection(["length=0 mm", "length-error=-1 mm", "loss=9 dB/m"], () => complex(-1));
  });

  it("changes on cooling: not at all when warm, and in full from 40 K down", () => {
    const cooling = "cooling={ loss-ratio: 0.4, dielectric-loss-ratio: 0.2, contraction: 1 % }";
    expectReflection([cooling], (f) => polar(-1, phase(f, 0.0792)));
    const [line] = coarse(
      `lines.0.${cooling}`,
      "lines.0.loss=1 dB/m",
      "lines.0.dielectric-loss=2 dB/m",
    ).lines;
    expectNear(lossOf(line, 10e9, 300), 3, 1e-12);
    expectNear(lossOf(line, 10e9, 167.5), 0.995 * (0.7 + 1.2), 1e-12);
    expectNear(lossOf(line, 10e9, 40), 0.99 * (0.4 + 0.4), 1e-12);
  });

  it("of another impedance has Zin = Z·tanh(γl)", () => {
    expectReflection(["impedance=53 ohm", "loss=5 dB/m"], (f) => {
      const echo = polar(10 ** ((-0.16 * 5 * Math.sqrt(f / 1e10)) / 20), phase(f));
      const z = scale(div(sub(ONE, echo), add(ONE, echo)), 53 / 50);
      return div(sub(z, ONE), add(z, ONE));
    });
  });

  it("sits behind its connector, a lossless two-port with S11 = S22 = −jρ", () => {
    const s = complex(0, -0.1);
    expectReflection(["connector-reflection=-20 dB"], (f) => {
      const gamma = polar(-1, phase(f));
      return add(s, div(scale(gamma, 0.99), sub(ONE, mul(s, gamma))));
    });
  });
});

describe("the end of a line", () => {
  const LOSS = "loss=2 dB/m";
  const echo = (f, length) =>
    polar(10 ** ((-2 * length * 2 * Math.sqrt(f / 1e10)) / 20), phase(f, length));

  it("is a resistance, behind a pad whose loss counts twice", () => {
    expectReflection(["termination=50 ohm"], () => complex(0));
    expectReflection([LOSS, "termination=150 ohm"], (f) => scale(echo(f, 0.08), 0.5));
    expectReflection([LOSS, "pad=3 dB"], (f) => scale(echo(f, 0.08), -(10 ** -0.3)));
  });

  it("keeps its own impedance at the end of a cable of another", () => {
    const flush = ["length=0 mm", "impedance=70 ohm"];
    expectReflection([...flush, "termination=25 ohm"], () => complex(-1 / 3));
    expectReflection([...flush, "termination=open", "pad=10 dB"], () => complex(0.1));
  });

  it.each([
    ["short", 1],
    ["open", -1],
  ])("as a tee with a %s stub has Γ = −e(line)·(1 ± e(stub))/(3 ∓ e(stub))", (end, sign) => {
    expectReflection([LOSS, "tee.stub=190 mm", `termination=${end}`], (f) => {
      const stub = scale(echo(f, 0.19), sign);
      return mul(scale(echo(f, 0.08), -1), div(add(ONE, stub), sub(complex(3), stub)));
    });
  });

  it("is refused by name where it is none of these", () => {
    expect(() => coarse("lines.0.termination=load")).toThrow(/short, open or a resistance/);
    expect(() => coarse("lines.0.termination=50")).toThrow(/no unit/);
    expect(() => coarse("lines.0.tee={}")).toThrow(/tee.stub is missing/);
  });
});

describe("a delay error", () => {
  it("delays the measured reflection, and leaves the noise as it was", () => {
    expectReflection(["delay-error=2 ps"], (f) => polar(-1, phase(f) - 2 * Math.PI * f * 2e-12));
    expect(measure("lines.0.delay-error=2 ps").tout).toEqual(measure().tout);
  });
});

describe("cable: UT-141C-LL", () => {
  const preset = (keys = "") =>
    coarse(`lines.0={ name: a, length: 1 m, cable: UT-141C-LL, ${keys} }`).lines[0];

  it.each(["", "loss-at: 2 GHz"])("has the maker's losses, with %j", (keys) => {
    for (const [frequency, loss] of [
      [1e9, 0.33],
      [5e9, 0.75],
      [10e9, 1.09],
      [20e9, 1.59],
    ]) {
      expectNear(lossOf(preset(keys), frequency), loss, 0.005);
    }
  });

  it("gives way to the line's own keys", () => {
    expect(preset().velocityFactor).toBe(0.77);
    expect(preset("velocity-factor: 0.7").velocityFactor).toBe(0.7);
    expectNear(lossOf(preset("loss: 0 dB/m"), 10e9), 0, 1e-12);
    expectNear(lossOf(preset("dielectric-loss: 0 dB/m"), 10e9), 1.009, 1e-12);
  });
});
