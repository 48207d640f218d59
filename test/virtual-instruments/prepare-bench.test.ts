import { readdirSync, readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { parseScenario } from "../../src/formats/scenario/parse-scenario.js";
import { parseOverride } from "../../src/formats/yaml/yaml-document.js";
import { distributionsIn } from "../../src/numeric/distribution.js";
import {
  errorSources,
  scaleSource,
  withOnlySources,
} from "../../src/virtual-instruments/error-sources.js";
import { prepareBench } from "../../src/virtual-instruments/prepare-bench.js";
import { simulate } from "../../src/virtual-instruments/simulate.js";
import { expectNear } from "../support/close.js";
import { coarse, eachPoint, measure, trueGain } from "./support.js";

function shipped(file, ...settings) {
  const overrides = ["sweep.points=17", ...settings].map(parseOverride);
  return parseScenario(readFileSync(`scenarios/${file}`, "utf8"), { overrides });
}

const paper = shipped("paper.yaml", "amplifier.transistors.inp.td={ normal: [250 K, 10 K] }");

function numbersIn({ sParameters, matched, sources }) {
  const traces = sources.flatMap(({ noise, reflection }) => [noise.power, reflection.s11.re]);
  return [sParameters.s11.re, matched.gain, matched.ta, ...traces].flatMap((trace) => [...trace]);
}

describe("a trial", () => {
  it("on an ideal bench gives the true G and Ta", () => {
    const { truth, gain, ta, warnings, temperatureLogs } = measure();
    eachPoint((index) => {
      expectNear(gain[index] / trueGain(truth, index), 1, 1e-13);
      expectNear(ta[index], truth.waves.ta[index], 1e-13);
    });
    expect([warnings, temperatureLogs]).toEqual([[], []]);
  });

  it("depends on its number and the seed, and not on the trials before it", () => {
    const bench = prepareBench(paper);
    const [first, , again] = [5, 6, 5].map((trial) => structuredClone(bench(trial)));
    expect(again).toEqual(first);
    expect(prepareBench(paper)(5)).toEqual(first);
    expect(bench(6).measurement.matched.ta).not.toEqual(first.measurement.matched.ta);
    expect(prepareBench({ ...paper, seed: 2 })(5).truth).not.toEqual(first.truth);
  });

  it("follows a scenario that is changed in place, and not a result that is", () => {
    const scenario = structuredClone(paper);
    const before = simulate(scenario);
    const wanted = structuredClone(before);
    before.truth.waves.ta.fill(0);
    before.temperatureLogs[0].temperatures.fill(0);
    expect(simulate(scenario)).toEqual(wanted);
    scenario.amplifier.transistors.inp.tg *= 2;
    expect(simulate(scenario).truth.waves.ta[0]).toBeGreaterThan(1.01 * wanted.truth.waves.ta[0]);
  });

  it("draws the gain drift anew for each line, and leaves the other draws alone", () => {
    const rest = ["lines.1={ name: b, length: 1 mm }", "bench.receiver.jitter=1 %"];
    const steady = measure(...rest);
    const ratios = (drift) =>
      measure(...rest, `bench.gain-drift=${drift}`).sources.map(({ noise }, line) =>
        noise.power.map((value, index) => value / steady.sources[line].noise.power[index]),
      );
    for (const ratio of ratios("0.15 dB"))
      eachPoint((index) => expectNear(ratio[index], 10 ** 0.015, 1e-12));
    const [first, second] = ratios("{ uniform: [-1 dB, 1 dB] }");
    eachPoint((index) => expectNear(first[index], first[0], 1e-12));
    expect(Math.abs(first[0] - second[0])).toBeGreaterThan(1e-3);
  });

  it("states a line's temperature as the lab believes it", () => {
    expect(measure("lines.0.temperature={ uniform: [10 K, 20 K] }").sources[0].temperature).toBe(
      15,
    );
  });
});

describe("error sources", () => {
  const only = (...keys) => numbersIn(prepareBench(withOnlySources(paper, keys))(0).measurement);
  const departure = (found, wanted) =>
    found.reduce(
      (most, value, index) =>
        Math.max(most, Math.abs(value - wanted[index]) / (1 + Math.abs(wanted[index]))),
      0,
    );

  it("are named by their scenario keys", () => {
    const scenario = parseScenario(readFileSync("test/fixtures/budget.yaml", "utf8"));
    expect(errorSources(scenario).map(({ key }) => key)).toEqual([
      "bench.gain-drift",
      "bench.receiver.reflection",
      "bench.receiver.jitter",
      "bench.vna.trace-noise",
      "lines.0.loss",
    ]);
    expect(() => withOnlySources(scenario, ["bench.drift"])).toThrow(/not an error source/);
  });

  it("all off leave the ideal bench, and all on the scenario itself", () => {
    const lengths = ["lines.0.length=79.736 mm", "lines.2.length=159.472 mm"];
    const ideal = numbersIn(simulate(shipped("ideal.yaml", ...lengths)).measurement);
    expect(departure(only(), ideal)).toBeLessThan(1e-11);
    expect(distributionsIn(withOnlySources(paper, []))).toEqual([]);
    expect(
      withOnlySources(
        paper,
        errorSources(paper).map(({ key }) => key),
      ),
    ).toEqual(paper);
  });

  it("each act alone, but for those that the flush short takes out", () => {
    const ideal = only();
    const idle = errorSources(paper).filter(({ key }) => departure(only(key), ideal) < 1e-11);
    expect(idle.map(({ key }) => key.replace("bench.vna.cryostat-line.cooling.", ""))).toEqual([
      "loss-ratio",
      "dielectric-loss-ratio",
      "contraction",
    ]);
  });

  it.each([
    ["bench.gain-drift", "{ uniform: [-0.1 dB, 0.2 dB] }", 0.2, 0.4],
    ["bench.gain-drift", "{ normal: [0.3 dB, 0.4 dB] }", 0.5, 1],
    ["bench.receiver.reflection", "-20 dB", 0.1, 0.2],
    ["bench.receiver.reflection", "{ uniform: [-40 dB, -20 dB] }", 0.1, 0.2],
    ["bench.receiver.reflection", "0.8", 0.8, 1],
    ["bench.receiver.integration-time", "4 ms", 0.004, 0.001],
    ["lines.0.impedance", "49 ohm", 1, 2],
    ["lines.0.length", "{ uniform: [79 mm, 81 mm] }", 0.001, 0.002],
    ["amplifier.transistors.inp.td", "{ normal: [250 K, 10 K] }", 10, 20],
  ])("double in size: %s = %s", (key, value, before, after) => {
    const scenario = coarse("bench.receiver.bandwidth=1 MHz", `${key}=${value}`);
    const sizeIn = (each) => errorSources(each).find((source) => source.key === key).size;
    expectNear(sizeIn(scenario), before, 1e-12);
    expectNear(sizeIn(scaleSource(scenario, key, 2)), after, 1e-12);
  });

  it("say how far they can be scaled", () => {
    const [source] = errorSources(coarse("bench.receiver.reflection=0.25"));
    expect(source.largestFactor).toBe(4);
  });
});

describe("each shipped scenario", () => {
  const expected = {
    "unstable.yaml": /not unconditionally stable/,
    "datasheet.yaml": /assumed values/,
    "low-gain.yaml": /needs more gain/,
  };

  it.each(readdirSync("scenarios"))("%s gives finite data, and only its own warning", (file) => {
    const { measurement, warnings, oscillations } = simulate(shipped(file));
    expect(numbersIn(measurement).every(Number.isFinite)).toBe(true);
    expect(warnings.join()).toMatch(expected[file] ?? /^$/);
    expect(oscillations).toHaveLength(file === "unstable.yaml" ? 1 : 0);
  });
});
