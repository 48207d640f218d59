import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { extract } from "../../../src/extract/extract.js";
import { predictDirectly } from "../../../src/study/design/predict.js";
import { runDesign } from "../../../src/study/design/run-design.js";
import { scenarioArbitrary } from "../../../src/testing/index.js";
import { simulate } from "../../../src/virtual-instruments/simulate.js";
import { referenceScenario } from "../../support/reference.js";
import { asCut, budgetErrors, expectAgreement, keptFraction, readoutScenario } from "./follow.js";

const COARSE = "sweep.points=201";
const LOSSY = ["lines.0.loss=1.2 dB/m", "bench.receiver.jitter=0.5 %"];

const design = (options, ...settings) =>
  runDesign(referenceScenario(COARSE, ...settings), { method: "envelope", ...options });

const lengthOf = ({ cuts }) => cuts[0].length;

describe("one line for the readout amplifier", () => {
  const found = runDesign(readoutScenario());
  const cutTo = (length) => asCut(found, length / lengthOf(found));

  it("keeps its frequencies when it is cut 15 % off, and at both ends of its range", () => {
    const { shortest, longest } = found;
    expect(shortest.length).toBeLessThanOrEqual(0.85 * lengthOf(found));
    expect(longest.length).toBeGreaterThanOrEqual(1.15 * lengthOf(found));
    const miscut = [0.85, 1.15].map((factor) => factor * lengthOf(found));
    for (const length of [...miscut, shortest.length, longest.length]) {
      expect(keptFraction(cutTo(length))).toBeGreaterThanOrEqual(0.9);
    }
  });

  it("gives each candidate the errors that a budget of it finds", () => {
    const { candidates, shortest } = found;
    const working = candidates.filter(({ length }) => length >= shortest.length);
    for (const { length, errors } of [working[0], working[2], working.at(-2)]) {
      expectAgreement(errors, budgetErrors(cutTo(length)));
    }
  });

  it("hides no rise of one error within the range", () => {
    const { shortest, longest, worstErrors } = found;
    for (const { length } of [shortest, longest]) {
      expect(budgetErrors(cutTo(length)).tbPercent).toBeLessThan(1.15 * worstErrors.tbPercent);
    }
    expect(worstErrors.tbPercent).toBeLessThan(1.25 * found.prediction.errors.tbPercent);
  });
});

it("designs a line that survives a cut 15 % off, for generated amplifiers", () => {
  fc.assert(
    fc.property(scenarioArbitrary({ points: 301 }), (scenario) => {
      const found = runDesign(scenario);
      for (const factor of [0.85, 1.15]) {
        expect(keptFraction(asCut(found, factor))).toBeGreaterThanOrEqual(0.9);
      }
    }),
    { numRuns: 3, endOnFailure: true },
  );
});

describe("predictDirectly", () => {
  it("gives the closed form of a drawn drift, and counts a fixed one only once", () => {
    for (const drift of ["{ normal: [0 dB, 0.1 dB] }", "0.1 dB"]) {
      const { errors } = predictDirectly(referenceScenario(COARSE, `bench.gain-drift=${drift}`));
      expect(errors.tcPercent / (100 * (10 ** 0.01 - 1))).toBeCloseTo(1, 1);
    }
  });

  it.each(["envelope", "fit"])("agrees with a budget of %s where a delay is drawn", (method) => {
    const drawn = [
      "lines.0.delay-error={ normal: [0 ps, 0.5 ps] }",
      "bench.gain-drift={ normal: [0 dB, 0.05 dB] }",
    ];
    const scenario = referenceScenario(COARSE, ...LOSSY, ...drawn);
    expectAgreement(predictDirectly(scenario, { method }).errors, budgetErrors(scenario, method));
  });

  it("does not depend on the seed", () => {
    expect(predictDirectly(readoutScenario("seed=5"))).toEqual(predictDirectly(readoutScenario()));
  });
});

describe("one line for the envelope", () => {
  const lossy = design({}, ...LOSSY);

  it("is confirmed by a budget on other draws, at half and at double the length", () => {
    const errorsAt = (factor) => budgetErrors(asCut(lossy, factor), "envelope", 40);
    expectAgreement(lossy.prediction.errors, errorsAt(1), ["tbPercent"], 0.05);
    expectAgreement(lossy.prediction.errors, errorsAt(1));
    expect(() => errorsAt(0.5)).toThrow(/cycles/);
    expect(errorsAt(2).tbPercent).toBeGreaterThan(1.5 * errorsAt(1).tbPercent);
  });

  it("names the limit at each end, and stands clear of the shortest line that works", () => {
    expect([lossy.shortest.limit, lossy.longest.limit]).toEqual(["cycles", "loss"]);
    const tempting = lossy.candidates.find(({ errors }) => errors);
    expect(tempting.errors.tbPercent).toBeLessThan(lossy.prediction.errors.tbPercent);
    expect(0.85 * lengthOf(lossy)).toBeGreaterThan(tempting.length);
  });

  it("states a budget's errors where trials are asked for", () => {
    expect(lossy.prediction.trials).toBeUndefined();
    expect(design({ trials: 2 }, ...LOSSY).prediction.trials).toBe(20);
  });

  it("fills in the cutting sheet by the closed forms", () => {
    const [{ length, delay, reflections }] = lossy.cuts;
    expect(delay * 0.77 * 299792458).toBeCloseTo(2 * length, 12);
    expect(reflections[1]).toBeCloseTo(10 ** ((-2 * 1.2 * length * Math.SQRT2) / 20), 12);
  });

  it.each(["envelope", "fit"])("gives a count of points with which %s works", (method) => {
    const [{ length, leastPoints }] = design({ method, maxLength: 0.047 }, ...LOSSY).cuts;
    const settings = [`sweep.points=${leastPoints}`, `lines.0.length=${length} m`];
    const { measurement } = simulate(referenceScenario(...LOSSY, ...settings));
    expect(extract(measurement, method).flags).toContain("");
    expect(leastPoints).toBeLessThan(100);
  });

  it("blames the noise bandwidth where that smears the ripple", () => {
    expect(design({}, "bench.receiver.bandwidth=60 MHz").longest.limit).toBe("bandwidth");
  });

  it("stays short on a bench with no errors, which only the sweep limits", () => {
    const ideal = design({});
    expect(lengthOf(ideal)).toBeLessThan(0.25);
    expect(ideal.longest.limit).toBe("sampling");
    expect(ideal.notes.join()).toContain("no errors");
  });

  it("stops at 3 dB of loss where readings with no noise would bear any", () => {
    const { longest, notes } = design({ method: "fit" }, "lines.0.loss=6 dB/m");
    const halfPower = 3.01 / (2 * 6 * Math.SQRT2);
    expect(longest.length).toBeLessThan(1.25 * halfPower);
    expect(longest.length).toBeGreaterThan(halfPower / 1.6);
    expect(longest.limit).toBe("loss");
    expect(notes.join()).toContain("no noise");
  });

  it("stays short where drift swamps the rest, and points to the tee", () => {
    const drifting = design({}, "bench.gain-drift=0.15 dB");
    expect(lengthOf(drifting)).toBeLessThan(0.25);
    expect(drifting.notes.join()).toMatch(/Gain drift swamps.*--tee/);
  });

  it("keeps clear of too few cycles across the tolerance", () => {
    expect(lengthOf(design({ tolerance: 0.025 }, ...LOSSY)) - 0.025).toBeGreaterThan(0.038);
  });

  it("keeps to the limits, and says what they cost", () => {
    const limited = design({ minLength: 0.21 }, ...LOSSY);
    expect(lengthOf(limited)).toBe(0.21);
    expect(limited.shortest.limit).toBe("min-length");
    expect(limited.warnings.join()).toContain("limits on length");
    expect(() => design({ maxLength: 0.02 }, ...LOSSY)).toThrow(/widen the limits/);
  });

  it("warns where the only line that fits would not survive a miscut", () => {
    const cramped = design({ maxLength: 0.04 }, ...LOSSY);
    expect(lengthOf(cramped)).toBeLessThanOrEqual(0.04);
    expect(cramped.warnings.join()).toMatch(/Cut 15 % off.*limits on length/);
  });

  it("warns where only luck keeps the amplifier from oscillating", () => {
    const damped = (ohms) => design({}, `amplifier.circuit.7.shunt.r=${ohms} ohm`);
    expect(damped(12).warnings.join()).toContain("No length is safe");
    expect(() => damped(2)).toThrow(/oscillates.*make it stable/);
  });

  it("refuses a sweep too coarse for any line", () => {
    expect(() => design({}, "sweep.points=11")).toThrow(/points/);
  });

  it("lets the fit, which keeps the loss, use a longer line", () => {
    const fit = design({ method: "fit" }, ...LOSSY);
    expect(lengthOf(fit)).toBeGreaterThan(lengthOf(lossy));
    expect(fit.prediction.errors.tbPercent).toBeLessThan(lossy.prediction.errors.tbPercent / 3);
  });
});

it("says that a design for a datasheet's amplifier rests on assumed values", () => {
  const datasheet = `amplifier={ circuit: [datasheet: { noise-temperature: 3 K, gain: 35 dB,
    input-reflection: 13 dB, output-reflection: 20 dB, isolation: 65 dB }] }`;
  const { assumed, warnings, cuts } = design({}, datasheet, ...LOSSY);
  expect(assumed.map(({ key }) => key).join()).toContain("datasheet.tb");
  expect(warnings.join()).toContain("assumed values");
  expect(cuts[0].delay * 16e9).toBeGreaterThanOrEqual(10);
});
