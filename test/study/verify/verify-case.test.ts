import { describe, expect, test } from "vitest";
import { builtInSuite } from "../../../src/study/verify/built-in-suite.js";
import { expectation } from "../../../src/study/verify/expectation.js";
import { judge } from "../../../src/study/verify/judge.js";
import { looseToleranceWarnings } from "../../../src/study/verify/loose-tolerance-warnings.js";
import { methodExtractor } from "../../../src/study/verify/method-extractor.js";
import { verifyCase } from "../../../src/study/verify/verify-case.js";
import { generatedCases } from "../../../src/testing/index.js";
import { simulate } from "../../../src/virtual-instruments/simulate.js";
import { peakJoining, pointwise, polynomialFit, slidingWindow } from "./lab-extractors.js";

const METHODS = [undefined, "envelope", "three-line", "fit"] as const;
const named = (ending, kind = {}) => builtInSuite(kind).filter(({ name }) => name.endsWith(ending));
const [ideal] = named("-ideal");

function truthOf({ frequencies, waves }) {
  const { re, im } = waves.correlation;
  return {
    frequencies,
    tb: waves.tb,
    tc: re.map((real, row) => Math.hypot(real, im[row])),
    phiC: re.map((real, row) => Math.atan2(im[row], real)),
    flags: Array.from(frequencies, () => ""),
  };
}

const truthful =
  ({ scenario }) =>
  () => ({ answer: truthOf(simulate(scenario).truth) });

/** Gives the causes of failure for the case's truth after a change. */
function judgeOf({ scenario }, kind = {}) {
  const trial = simulate(scenario);
  const [answer, expected] = [truthOf(trial.truth), expectation(trial, kind)];
  return (change) => judge({ ...answer, ...change(answer) }, trial.truth, expected).causes.join();
}

describe("correct extractors pass", () => {
  test.each([
    ["each frequency alone", pointwise(), undefined],
    ["each frequency alone, as three-line", pointwise(), "three-line"],
    ["a sliding window", slidingWindow(), undefined],
    ["joined peaks", peakJoining(), "envelope"],
    ["polynomials", polynomialFit(), "fit"],
  ] as const)("%s", async (_, extractor, method) => {
    const kind = { method };
    const cases = [
      ...named("20ghz-ideal", kind),
      ...named("-errors", kind),
      ...generatedCases(1, kind),
    ];
    for (const each of cases) {
      expect((await verifyCase(each, extractor, kind)).causes, each.name).toEqual([]);
    }
  });

  test.each(["envelope", "three-line", "fit"] as const)("the built-in %s", async (method) => {
    for (const each of named("4-20ghz-all-errors", { method })) {
      expect((await verifyCase(each, methodExtractor(method), { method })).causes).toEqual([]);
    }
  });
});

describe("wrong extractors fail", () => {
  test.each(METHODS)("on every ideal bench, as the kind %s", (method) => {
    const kind = { method };
    for (const each of [...named("-ideal", kind), ...generatedCases(1, kind)]) {
      const causesOf = judgeOf(each, kind);
      const scaled = (key, by) => (answer) => ({ [key]: answer[key].map((value) => by * value) });
      expect(causesOf(scaled("tb", 1.1))).toMatch(/^Tb is off by 10.00 %/);
      expect(causesOf(scaled("tc", 2))).toMatch(/^Tc is off by 100.00 %/);
      expect(causesOf(scaled("phiC", -1))).toMatch(/^φc is off/);
    }
  });

  test("without the mismatch factor", async () => {
    for (const each of named("-ideal")) {
      expect((await verifyCase(each, pointwise({ mismatch: false }))).causes).not.toEqual([]);
    }
  });

  test("without the loss, where the kind is said to keep it", async () => {
    const [lossy] = named("1-2ghz-line-loss");
    const causes = async (keepLoss, kind) =>
      (await verifyCase(lossy, pointwise({ keepLoss }), kind)).causes;
    expect(await causes(false, {})).toEqual([]);
    expect(await causes(false, { method: "fit" })).not.toEqual([]);
    expect(await causes(false, { correctLoss: true })).not.toEqual([]);
    expect(await causes(true, { correctLoss: true })).toEqual([]);
  });

  test("a refusal fails with its reason", async () => {
    const [oneLine] = named("-ideal", { method: "envelope" });
    const { causes } = await verifyCase(oneLine, methodExtractor("three-line"));
    expect(causes[0]).toMatch(/^three-line refused: .*three or more/);
  });
});

describe("rows", () => {
  const causesOf = judgeOf(ideal);
  const flagged = (where) => (answer) => ({
    flags: answer.flags.map((_, row) => (where(row / answer.flags.length) ? "edge" : "")),
    tb: answer.tb.map((tb, row) => (where(row / answer.flags.length) ? Number.NaN : tb)),
  });

  test("may be flagged at the edges, and may have rounded frequencies", () => {
    expect(causesOf(flagged((at) => at < 0.15 || at > 0.85))).toBe("");
    const [fine] = named("26-40ghz-ideal");
    const rounded = ({ frequencies }) => ({
      frequencies: frequencies.map((f) => +f.toPrecision(4)),
    });
    expect(judgeOf(fine)(rounded)).toBe("");
  });

  test.each([
    [flagged(() => true), /1601 of the 1601 rows are flagged/],
    [flagged((at) => at < 0.6), /961 of the 1601 rows are flagged/],
    [flagged((at) => at > 0.3 && at < 0.7), /rows that this bench can fix are flagged/],
    [({ frequencies }) => ({ frequencies: frequencies.subarray(1) }), /1600 rows, not 1601/],
    [({ frequencies }) => ({ frequencies: frequencies.map((f) => f / 1e9) }), /4 Hz, not 4 GHz/],
    [({ frequencies }) => ({ frequencies: frequencies.map((f) => f + 1e7) }), /row 1 is at/],
    [({ tc }) => ({ tc: tc.with(0, Number.NaN) }), /Tc is missing or not finite in 1 /],
    [({ phiC }) => ({ phiC: phiC.with(9, Infinity) }), /φc is missing or not finite/],
    [({ tb }) => ({ tb: tb.with(800, 1e300) }), /Tb is off/],
  ])("fail as %#: $1", (change, cause) => {
    expect(causesOf(change)).toMatch(cause);
  });

  test("do not count at a blind frequency of three lines", async () => {
    const lines = [0, 0.08, 0.16].map((length) => ({ name: `${length}`, length }));
    const scenario = { ...ideal.scenario, lines, bench: { receiver: { jitter: 0.002 } } };
    const result = await verifyCase({ name: "paper", scenario }, pointwise(), {
      method: "three-line",
    });
    // 160 mm of air is a whole turn, there and back, at each multiple of 936.85 MHz.
    expect(result.judged[Math.round((5 * 936.85e6 - 4e9) / 1e7)]).toBe(false);
    expect(result.judged[Math.round((5.5 * 936.85e6 - 4e9) / 1e7)]).toBe(true);
    expect(result.causes).toEqual([]);
  });
});

describe("tolerances", () => {
  test("follow the closed form for gain drift: Tb is off by d·(Ta + Tb), and Tc by d·Tc", async () => {
    const kind = { method: "three-line" } as const;
    const [each] = named("gain-drift", kind);
    const { tolerances, trial } = await verifyCase(each, truthful(each), kind);
    const { ta, tb } = trial.truth.waves;
    const d = 10 ** 0.015 - 1;
    const share = Math.hypot(...tb.map((value, row) => value + ta[row])) / Math.hypot(...tb);
    expect(tolerances.tb).toBeCloseTo(0.005 + 1.5 * d * share, 6);
    expect(tolerances.tc).toBeCloseTo(0.005 + 1.5 * d, 6);
  });

  test("come from the options, then the scenario, then the bench", async () => {
    const each = { ...ideal, scenario: { ...ideal.scenario, tolerances: { tb: 0.2, phiC: 2 } } };
    const result = await verifyCase(each, truthful(each), { tolerances: { tb: 0.01 } });
    expect(result.tolerances).toEqual({ tb: 0.01, tc: expect.closeTo(0.07, 6), phiC: 2 });
    expect(looseToleranceWarnings([result])[0]).toContain("a pass there says little");
  });
});

test("the suite's amplifiers are stable, and its cases are named apart", () => {
  for (const { scenario } of named("-errors")) expect(simulate(scenario).warnings).toEqual([]);
  const names = builtInSuite().map(({ name }) => name);
  expect(new Set(names).size).toBe(names.length);
});

test("a generated case depends only on its seed and its number", () => {
  const [one, three] = [generatedCases(1, {}, 7), generatedCases(3, {}, 7)];
  expect(three[0]).toEqual(one[0]);
  expect(three[1].scenario.sweep).not.toEqual(three[2].scenario.sweep);
  expect(generatedCases(1, {}, 7 + 2 ** 32)[0]).not.toEqual(one[0]);
});
