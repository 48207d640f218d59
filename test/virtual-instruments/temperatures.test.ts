import { describe, expect, it } from "vitest";
import { prepareStageTemperatures } from "../../src/virtual-instruments/stage-temperatures.js";
import { thermalRun } from "../../src/virtual-instruments/thermal/thermal-run.js";
import { expectNear } from "../support/close.js";
import { coarse, eachPoint, measure } from "./support.js";

const ideal = measure();
const STAGE = `bench.cryostat={ cold-head: { temperature: 4 K },
  load-stage: { heat-capacity: 2 J/K, conductance: 20 mW/K } }`;

/** The Y-factor result where the load is really at `cold` and `hot`, but taken as 10 K and 40 K. */
function expectLoadAt(found, cold, hot, tolerance = 1e-10) {
  const ratio = (hot - cold) / 30;
  eachPoint((index) => {
    expectNear(found.gain[index] / ideal.gain[index], ratio, tolerance);
    expectNear(found.ta[index], (ideal.ta[index] + cold) / ratio - 10, tolerance);
  });
}

describe("the load's temperature", () => {
  it.each([[[]], [[STAGE]]])("is its set-point less the sensor's error, with %j", (stage) => {
    expectLoadAt(measure(...stage, "bench.controller.sensor-error=0.1 K"), 9.9, 39.9);
  });

  it("as a distribution is drawn, while the lab believes its centre", () => {
    const found = measure("bench.load.hot={ uniform: [38 K, 42 K] }");
    const hot = 10 + (30 * found.gain[0]) / ideal.gain[0];
    expect(Math.abs(hot - 40)).toBeGreaterThan(1e-3);
    expectLoadAt(found, 10, hot);
  });

  it("read too early is still rising under the heater's full power, and Ta is wrong", () => {
    const found = measure(STAGE, "bench.load.wait=1 s", "bench.controller.load-loop.range=medium");
    const after = (seconds) => 4 + (5 / 0.02) * (1 - Math.exp(-seconds / 100));
    expectLoadAt(found, after(1), after(2));
    expect(found.warnings).toEqual([expect.stringContaining("lengthen bench.load.wait")]);
    const [log] = found.temperatureLogs;
    expect([log.stage, log.readingTimes, log.setPoints.at(-1)]).toEqual(["load", [1, 2], 40]);
    expectNear(log.temperatures.at(-1), after(2), 1e-10);
  });

  it("settles in a long wait", () => {
    const found = measure(STAGE, "bench.load.wait=30 min");
    expectLoadAt(found, 10, 40, 1e-9);
    expect(found.warnings).toEqual([]);
  });
});

describe("the amplifier's temperature", () => {
  const WARM = "bench.controller.amplifier-sensor-error=-5 K";

  it("gives the noise of a model run at it, in the amplifier and in the line", () => {
    const [found, wanted] = [
      measure(WARM, "lines.0.loss=3 dB/m"),
      measure("temperature=12 K", "lines.0.loss=3 dB/m"),
    ];
    eachPoint((index) => {
      expectNear(found.ta[index], wanted.ta[index], 1e-12);
      expectNear(found.tout[index] / wanted.tout[index], 1, 1e-12);
    });
    expect(found.truth).toEqual(ideal.truth);
    expect(found.sources[0].temperature).toBe(7);
  });

  it("changes the gain by the coefficient", () => {
    const found = measure(WARM, "bench.gain-temperature-coefficient=-0.02 dB/K");
    eachPoint((index) => expectNear(found.gain[index] / ideal.gain[index], 10 ** -0.01, 1e-12));
  });

  it("follows its stage", () => {
    const stage = "bench.cryostat.amplifier-stage={ heat-capacity: 1e15 J/K, conductance: 1 mW/K }";
    const found = measure(stage, "bench.cryostat.cold-head.temperature=5 K", "bench.load.wait=1 s");
    const wanted = measure("temperature=5 K");
    eachPoint((index) => expectNear(found.ta[index], wanted.ta[index], 1e-10));
  });
});

describe("a trial's stage temperatures", () => {
  it.each([
    ["a loop that has settled", "10 min", "20 mK"],
    ["a heater that is still at its limit in some trials", "3 s", "1 K"],
  ])("are those of a whole run of the controller, for %s", (_, wait, sd) => {
    const { bench } = coarse(
      STAGE,
      `bench.load.wait=${wait}`,
      `bench.controller.sensor-error={ normal: [0 K, ${sd}] }`,
    );
    const prepared = prepareStageTemperatures(bench, 7);
    for (const sds of [-3, 0.4, 2, 5.5]) {
      const drawn = {
        ...bench,
        controller: { sensorError: sds * bench.controller.sensorError.normal[1] },
      };
      for (const at of ["cold", "hot"])
        expectNear(prepared(drawn).load[at], thermalRun(drawn, 7).load[at], 2e-6);
    }
  });
});

describe("settings that cannot work", () => {
  it.each([
    [["bench.load={ cold: 20 K, hot: 20 K }"], /bench.load must have hot above cold/],
    [["bench.load.cold=50 K"], /hot \(40 K\) is not above/],
    [[STAGE, "bench.controller.load-loop.range=low"], /needs 720 mW to reach 40 K.*500 mW/],
    [[STAGE, "bench.load.cold=3 K"], /below bench.cryostat.cold-head/],
    [[STAGE, "bench.load.wait=0 s"], /gain is not positive/],
    [["bench.controller.sensor-error=11 K"], /below 0 K/],
    [[STAGE, "bench.cryostat.cold-head.swing=5 K"], /takes the cold head below 0 K/],
  ])("are refused: %j", (settings, message) => {
    expect(() => measure(...settings)).toThrow(message);
  });

  it.each([
    ["bench.load.wait", "1 s"],
    ["bench.receiver.delay", "3 ns"],
    ["bench.gain-temperature-coefficient", "-0.01 dB/K"],
  ])("are named where they have no effect: %s", (key, value) => {
    const { warnings } = measure(`${key}=${value}`);
    expect(warnings).toEqual([expect.stringContaining(`${key} has no effect`)]);
  });
});
