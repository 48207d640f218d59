import { describe, expect, it } from "vitest";
import { InputError, MethodRefusal } from "../../src/errors.js";
import { alignSource } from "../../src/extract/align-source.js";
import { extract, prepareExtraction } from "../../src/extract/extract.js";
import { simulate } from "../../src/virtual-instruments/simulate.js";
import { referenceScenario } from "../support/reference.js";
import { expectWithin, grid, SMOOTH, shorted, synthetic, turning } from "../support/synthetic.js";

const PAPER_METHODS = ["envelope", "three-line"];
const METHODS = [...PAPER_METHODS, "fit"];
const threeLines = (extra = {}) =>
  [0.7e-9, 0.75e-9, 0.8e-9].map((delay) => ({ gamma: shorted(delay), ...extra }));

/** The warnings, or the refusal that takes their place. */
function messagesOf(measurement, method) {
  try {
    return extract(measurement, method).warnings.join("\n");
  } catch (error) {
    if (error instanceof MethodRefusal) return error.message;
    throw error;
  }
}

describe("alignSource", () => {
  it("copies nothing that is on the noise grid already", () => {
    const { measurement } = synthetic(threeLines());
    const [source] = measurement.sources;
    const aligned = alignSource(measurement, source);
    expect(aligned.power).toBe(source.noise.power);
    expect(aligned.reflection).toBe(source.reflection.s11);
    expect(aligned.s11).toBe(measurement.sParameters.s11);
    expect(aligned.matched.gain).toBe(measurement.matched.gain);
  });

  it("lists each reading of overlapping excluded bands once", () => {
    const { measurement } = synthetic(threeLines(), { frequencies: grid(17) });
    const exclude = [
      { start: 7e9, stop: 9e9 },
      { start: 5e9, stop: 7.5e9 },
    ];
    expect(alignSource(measurement, measurement.sources[0], { exclude }).excluded).toEqual([
      1, 2, 3, 4, 5,
    ]);
  });
});

describe.each(PAPER_METHODS)("%s", (method) => {
  it("uses the range that all files share, and says so", () => {
    const lines = threeLines({ noiseGrid: grid(801), reflectionGrid: grid(61, 5e9, 21e9) });
    const made = synthetic(lines, { frequencies: grid(18, 2e9, 19e9) });
    const estimate = extract(made.measurement, method);
    expect(estimate.notes[0]).toMatch(
      /Only 5 GHz to 19 GHz is used.*line-0\.s1p and amplifier\.s1p/,
    );
    expect(estimate.flags.filter((flag) => flag === "no-data")).toHaveLength(100);
    expect([estimate.waves.tb[49], estimate.s11.re[751]]).toEqual([Number.NaN, Number.NaN]);
    expectWithin(estimate, made.truth.waves, 0.002, 0.6);
  });

  it("works on a logarithmic sweep", () => {
    const made = synthetic(threeLines(), { frequencies: grid(401, 0, 1).map((x) => 4e9 * 5 ** x) });
    expectWithin(extract(made.measurement, method), made.truth.waves, 0.002, 0.6);
  });

  it("refuses readings that it cannot refer to the input", () => {
    const { measurement } = synthetic(threeLines());
    const sources = measurement.sources.map((source) => ({
      ...source,
      noise: { ...source.noise, unit: "arbitrary" },
    }));
    expect(() => extract({ ...measurement, sources }, method)).toThrow(
      /line-0\.csv is in an arbitrary unit/,
    );
    expect(() => extract({ ...measurement, matched: undefined }, method)).toThrow(/need G and Ta/);
    expect(() => extract({ ...measurement, powerOffset: "unknown" }, method)).toThrow(/offset/);
  });

  it("gives a trial the result of extract, whatever came between", () => {
    const lines =
      "lines=[{name: a, length: 0 mm}, {name: b, length: 100 mm}, {name: c, length: 200 mm}]";
    const [first, second] = [1, 2].map(
      (seed) =>
        simulate(referenceScenario(lines, "bench.receiver.jitter=1 %", `seed=${seed}`)).measurement,
    );
    const run = prepareExtraction(first, method);
    const { waves, flags } = extract(first, method);
    expect(run(second).waves.tb).not.toEqual(waves.tb);
    expect(run(first)).toEqual({ waves, flags });
  });
});

it("an envelope trial follows a line whose length differs from the first's", () => {
  const [first, second, third] = [300, 70, 10].map((mm) =>
    simulate(referenceScenario(`lines.0.length=${mm} mm`)),
  );
  const run = prepareExtraction(first.measurement, "envelope");
  expectWithin(run(second.measurement), second.truth.waves, 0.003);
  expect(() => run(third.measurement)).toThrow(MethodRefusal);
});

describe("requests that make no sense", () => {
  const { measurement } = synthetic(threeLines());

  it.each([
    ["envelope", { spans: 8 }, /"spans" is for the fit/],
    ["three-line", { source: "line-0" }, /"source" is for the envelope/],
    ["fit", { exclude: [{ start: 2e9, stop: 1e9 }] }, /lower end first/],
    ["peaks", {}, /no method "peaks"/],
  ])("%s with %j", (method, options, message) => {
    expect(() => extract(measurement, method, options)).toThrow(message);
    expect(() => prepareExtraction(measurement, method, options)).toThrow(InputError);
  });

  it("files that share no range", () => {
    const apart = synthetic(threeLines({ reflectionGrid: grid(801, 4e6, 20e6) })).measurement;
    expect(() => extract(apart, "envelope")).toThrow(
      /share no frequencies.*line-0\.s1p covers 4 MHz to 20 MHz/,
    );
  });
});

describe.each(METHODS)("slips, under %s", (method) => {
  const DELAYS = [0, 0.7e-9, 1.4e-9];
  const made = () => synthetic(DELAYS.map((delay) => ({ gamma: shorted(delay) }))).measurement;

  it("finds none where the files are right", () => {
    expect(messagesOf(made(), method)).not.toMatch(/ripples at/);
  });

  it.each([
    [1, 2],
    [0, 1],
  ])("names the file where reflections %d and %d are swapped", (a, b) => {
    const measurement = made();
    const { sources } = measurement;
    [sources[a].reflection.s11, sources[b].reflection.s11] = [
      sources[b].reflection.s11,
      sources[a].reflection.s11,
    ];
    expect(messagesOf(measurement, method)).toMatch(
      new RegExp(
        `line-${b}\\.s1p: the noise of line-${b} \\(line-${b}\\.csv\\) ripples at a delay of`,
      ),
    );
  });

  it("names a reflection whose angles have the wrong sign", () => {
    const measurement = made();
    const { s11 } = measurement.sources[1].reflection;
    s11.im = s11.im.map((value) => -value);
    expect(messagesOf(measurement, method)).toMatch(/line-1\.s1p: the phase of line-1 rises/);
  });

  it.each([21, 14, 12, 11, 9, 6])("refuses a reflection of %d points for 11 turns", (points) => {
    const { measurement } = synthetic([{ gamma: shorted(0.7e-9), reflectionGrid: grid(points) }]);
    expect(() => extract(measurement, method)).toThrow(
      /line-0\.s1p: .*too few to follow its phase/,
    );
  });
});

it("names a wrong reflection whose delay is that of the ripple's strong harmonic", () => {
  const amplifier = { ...SMOOTH, s11: turning(0.7, 0.1e-9) };
  const lines = [{ gamma: shorted(0.7e-9) }, { gamma: shorted(1.4e-9) }];
  const { measurement } = synthetic(lines, { amplifier });
  const sources = [{ ...measurement.sources[0], reflection: measurement.sources[1].reflection }];
  expect(messagesOf(measurement, "envelope")).toBe("");
  expect(messagesOf({ ...measurement, sources }, "envelope")).toMatch(/line-1\.s1p: the noise/);
});

it("the envelope trusts no row where the reflection is another line's", () => {
  const { measurement } = synthetic([{ gamma: shorted(0.7e-9) }, { gamma: shorted(1.4e-9) }]);
  const sources = [{ ...measurement.sources[0], reflection: measurement.sources[1].reflection }];
  expect(extract({ ...measurement, sources }, "envelope").flags).not.toContain("");
});
