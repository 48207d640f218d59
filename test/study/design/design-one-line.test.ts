import { describe, expect, it } from "vitest";
import { extract } from "../../../src/extract/extract.js";
import { runBudget } from "../../../src/study/budget/run-budget.js";
import {
  chooseLength,
  equalWithin,
  reliableCost,
} from "../../../src/study/design/choose-length.js";
import { designOneLine } from "../../../src/study/design/design-one-line.js";
import { simulate } from "../../../src/virtual-instruments/simulate.js";
import { referenceScenario } from "../../support/reference.js";

const COARSE = "sweep.points=301";
const LOSSY = ["lines.0.loss=1.2 dB/m", "bench.receiver.jitter=0.5 %"];

function design(options, ...settings) {
  const scenario = referenceScenario(COARSE, ...settings);
  const stock = scenario.lines[0];
  return designOneLine(scenario, { stock, method: "envelope", trials: 8, ...options });
}

const lengthOf = ({ cuts }) => cuts[0].length;

describe("designOneLine", () => {
  const lossy = design({}, ...LOSSY);

  it("is confirmed by a budget on other draws, at half and at double the length", () => {
    const tbError = (factor) => {
      const length = `lines.0.length=${factor * lengthOf(lossy)} m`;
      const scenario = referenceScenario(COARSE, ...LOSSY, length, "seed=77");
      const options = { method: "envelope", trials: 40, breakdown: false };
      return runBudget(scenario, options).total.errors.tb.rmsPercent;
    };
    expect(lossy.prediction.errors.tbPercent / tbError(1)).toBeCloseTo(1, 1);
    expect(() => tbError(0.5)).toThrow(/cycles/);
    expect(tbError(2)).toBeGreaterThan(1.5 * tbError(1));
  });

  it("names the limit at each end, and does not win by flagging rows", () => {
    expect([lossy.shortest.limit, lossy.longest.limit]).toEqual(["cycles", "loss"]);
    const tempting = lossy.curve.find(({ errors }) => errors);
    expect(tempting.errors.tbPercent).toBeLessThan(lossy.prediction.errors.tbPercent);
    expect(lengthOf(lossy)).toBeGreaterThan(tempting.length);
  });

  it("draws its curve through the errors that it states", () => {
    const { errors } = lossy.curve.find(({ length }) => length === lengthOf(lossy));
    expect(errors.tcPercent).toBeCloseTo(lossy.prediction.errors.tcPercent, 12);
  });

  it("gives the same length for another seed", () => {
    expect(lengthOf(design({}, ...LOSSY, "seed=5"))).toBe(lengthOf(lossy));
  });

  it("fills in the cutting sheet by the closed forms", () => {
    const [{ length, delay, reflections }] = lossy.cuts;
    expect(delay * 0.77 * 299792458).toBeCloseTo(2 * length, 12);
    expect(reflections[1]).toBeCloseTo(10 ** ((-2 * 1.2 * length * Math.SQRT2) / 20), 12);
  });

  it.each(["envelope", "fit"])("gives a count of points with which %s works", (method) => {
    const { cuts } = design({ method, maxLength: 0.047 }, ...LOSSY);
    const [{ length, leastPoints }] = cuts;
    const settings = [`sweep.points=${leastPoints}`, `lines.0.length=${length} m`];
    const { measurement } = simulate(referenceScenario(...LOSSY, ...settings));
    expect(extract(measurement, method).flags).toContain("");
    expect(leastPoints).toBeLessThan(100);
  });

  it("blames the noise bandwidth where that smears the ripple", () => {
    expect(design({}, "bench.receiver.bandwidth=40 MHz").longest.limit).toBe("bandwidth");
  });

  it("stays short on a bench with no errors, which only the sweep limits", () => {
    const ideal = design({});
    expect(lengthOf(ideal)).toBeLessThan(0.25);
    expect(ideal.longest.limit).toBe("sampling");
    expect(ideal.notes.join()).toContain("no errors");
  });

  it("stops at 3 dB of loss where readings with no noise would bear any", () => {
    const { longest, curve, notes } = design({ method: "fit" }, "lines.0.loss=4 dB/m");
    const halfPower = 3.01 / (2 * 4 * Math.SQRT2);
    expect(curve.at(-1).length).toBeLessThan(halfPower);
    expect(longest.length).toBeGreaterThan(halfPower / 1.6);
    expect(longest.limit).toBe("loss");
    expect(notes.join()).toContain("no noise");
  });

  it("stays short where drift swamps the rest, and says so", () => {
    const drifting = design({}, "bench.gain-drift=0.15 dB");
    expect(lengthOf(drifting)).toBeLessThan(0.25);
    expect(drifting.notes.join()).toContain("Gain drift swamps");
  });

  it("draws its curve at the level of the drift's closed form, whatever a few draws give", () => {
    const drift = "bench.gain-drift={ normal: [0 dB, 0.1 dB] }";
    const { curve } = design({ trials: 20 }, drift, "sweep.points=201", "seed=3");
    const ratio =
      curve.findLast(({ errors }) => errors).errors.tcPercent / (100 * (10 ** 0.01 - 1));
    // Three standard errors of an rms over 200 trials.
    expect(Math.abs(ratio - 1)).toBeLessThan(3 / Math.sqrt(2 * 200));
  });

  it("keeps clear of too few cycles across the tolerance", () => {
    const loose = design({ tolerance: 0.025 }, ...LOSSY);
    expect(lengthOf(loose) - 0.025).toBeGreaterThan(0.04);
  });

  it("keeps to the limits, and says what they cost", () => {
    const limited = design({ minLength: 0.21 }, ...LOSSY);
    expect(lengthOf(limited)).toBe(0.21);
    expect(limited.shortest.limit).toBe("min-length");
    expect(limited.warnings.join()).toContain("limits on length");
    expect(() => design({ maxLength: 0.02 }, ...LOSSY)).toThrow(/widen the limits/);
  });

  it("gives a line that loses many rows, with a warning, where no longer one fits", () => {
    const cramped = design({ maxLength: 0.045 }, ...LOSSY);
    expect(lengthOf(cramped)).toBeLessThanOrEqual(0.045);
    expect(cramped.warnings.join()).toContain("limits on length");
  });

  it("warns where only luck keeps the amplifier from oscillating", () => {
    const { warnings } = design({}, "amplifier.circuit.7.shunt.r=2 ohm");
    expect(warnings.join()).toContain("No length is safe");
  });

  it("refuses a sweep too coarse for any line", () => {
    expect(() => design({}, "sweep.points=11")).toThrow(/points/);
  });

  it("lets the fit, which keeps the loss, use a longer line than the envelope", () => {
    const fit = design({ method: "fit" }, ...LOSSY);
    expect(lengthOf(fit)).toBeGreaterThan(lengthOf(lossy));
    expect(fit.prediction.errors.tbPercent).toBeLessThan(lossy.prediction.errors.tbPercent / 3);
  });
});

describe("chooseLength", () => {
  function chosenStep(errors) {
    const curve = errors.map((error, step) => ({
      length: 1.2 ** step,
      trustedShare: 1,
      errors: { tbPercent: error, tcPercent: error, phiCDegrees: 0 },
    }));
    const lengths = curve.map(({ length }) => length);
    const costAt = (length) => reliableCost(length, curve, 0);
    return lengths.indexOf(chooseLength(lengths, costAt, equalWithin(curve)).length);
  }

  it("prefers a broad valley to a lucky dip", () => {
    expect(chosenStep([9, 9, 1, 9, 9, 3, 3, 3, 9])).toBe(6);
  });

  it("does not buy 3 % with a line forty times as long", () => {
    const sinking = Array.from({ length: 21 }, (_, step) => 10 - 0.015 * step);
    expect(chosenStep(sinking)).toBe(0);
  });

  it("follows a gentle slope only where it stands out from the roughness", () => {
    expect(chosenStep([9, 4.2, 4.15, 4.1, 4.05, 4, 4, 4, 9])).toBe(4);
    expect(chosenStep([9, 4.3, 4.05, 4.2, 3.95, 4.1, 3.9, 4.1, 9])).toBe(2);
  });
});
