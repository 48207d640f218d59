import { describe, expect, it } from "vitest";
import { heaterPower } from "../../src/virtual-instruments/thermal/control-loop.js";
import { createController } from "../../src/virtual-instruments/thermal/thermal-run.js";
import { expectNear } from "../support/close.js";

/** The load's stage has τ = 100 s, and its medium range gives 5 W. */
function controllerWith({ head = {}, stage = {}, loop = {} } = {}) {
  const loadStage = { heatCapacity: 2, conductance: 0.02, ...stage };
  const cryostat = { coldHead: { temperature: 4, ...head }, loadStage };
  return createController({ cryostat, controller: { loadLoop: { range: "medium", ...loop } } }, 7);
}

describe("a stage", () => {
  it("in open loop rises as P/G·(1 − exp(−t/τ))", () => {
    const controller = controllerWith();
    Object.assign(controller.load, { mode: "open-loop", manualOutput: 10 });
    controller.advance(150);
    expectNear(controller.read("B"), 4 + (0.5 / 0.02) * (1 - Math.exp(-1.5)), 1e-9);
  });

  it("follows the cold head's swing through a first-order low-pass", () => {
    const controller = controllerWith({ head: { swing: 0.3, period: 200 * Math.PI } });
    controller.load.range = "off";
    controller.advance(250);
    expectNear(controller.read("B"), 4 + (0.3 / Math.SQRT2) * Math.sin(2.5 - Math.PI / 4), 1e-9);
  });
});

describe("a heater", () => {
  it.each([
    [1, 25, "high", 25, 100],
    [1, 50, "medium", 50, 5],
    [2, 25, "low", 25, 0.5],
    [2, 50, "off", 50, 0],
    [1, 25, "high", 10, 40],
    [1, 25, "high", 100, 25],
  ])(
    "on output %d, set for %d Ω and %s, gives %d Ω %d W",
    (output, resistance, range, ohms, watts) => {
      expectNear(heaterPower(output, { resistance }, range, 100, ohms), watts, 1e-12);
    },
  );

  it("keeps to the user's current limit, and to its real resistance", () => {
    expectNear(heaterPower(1, { resistance: 25, maxCurrent: 1 }, "high", 50, 25), 12.5, 1e-12);
    expectNear(controllerWith({ stage: { heaterResistance: 20 } }).load.powerAt(100), 4, 1e-12);
  });
});

describe("the control law", () => {
  const frozen = { heatCapacity: 1e15 };

  it("is P·(e + ∫e·dt/Ti) + manual output, with Ti = 1000/I", () => {
    const controller = controllerWith({ stage: frozen, loop: { p: 2, i: 20 } });
    controller.load.manualOutput = 5;
    controller.advance(25);
    expectNear(controller.load.percent, 2 * 6 * (1 + 25 / 50) + 5, 1e-9);
  });

  it("adds P·Td·de/dt on a ramp, with Td = D % of Ti/4", () => {
    const percent = (d) => {
      const controller = controllerWith({ stage: frozen, loop: { p: 2, i: 20, d, ramp: 0.1 } });
      controller.advance(10);
      return controller.load.percent;
    };
    expectNear(percent(80) - percent(0), 2 * 10 * 0.1, 1e-9);
  });

  it("without I leaves the error (Tset − Thead)/(1 + loop gain), whether run or settled", () => {
    const [run, settled] = [0, 1].map(() => controllerWith({ loop: { p: 2, i: 0 } }));
    run.advance(600);
    settled.settle();
    for (const each of [run, settled]) expectNear(each.read("B"), 10 - 6 / (1 + 0.1 / 0.02), 1e-9);
  });

  it("does not wind up while the heater is at its limit", () => {
    const controller = controllerWith({ stage: frozen });
    controller.advance(1000);
    controller.load.target = 3.9;
    controller.advance(0.1);
    expect(controller.load.percent).toBe(0);
  });
});

describe("the controller", () => {
  it("ramps its set-point, and stops at the target", () => {
    const controller = controllerWith({ loop: { ramp: 0.1 } });
    controller.advance(30);
    expectNear(controller.load.setPoint, 7, 1e-9);
    expect(controller.load.ramping).toBe(true);
    controller.advance(31);
    expect([controller.load.setPoint, controller.load.ramping]).toEqual([10, false]);
  });

  it("turns every output off above a limit", () => {
    const controller = controllerWith();
    controller.limits.B = 8;
    controller.advance(20);
    expect([controller.amplifier.range, controller.load.range]).toEqual(["off", "off"]);
  });

  it("gives one result however its clock is cut up", () => {
    const [whole, cut] = [controllerWith(), controllerWith()];
    whole.advance(3);
    for (let call = 0; call < 100; call++) cut.advance(0.03);
    expect([cut.time, cut.read("B")]).toEqual([3, whole.read("B")]);
  });

  it.each([7, 295])(
    "with no thermal keys holds %d K, and on any range that can, a new set-point",
    (kelvin) => {
      const controller = createController({}, kelvin);
      controller.settle();
      controller.advance(60);
      expectNear(controller.read("A"), kelvin, 1e-9);
      Object.assign(controller.amplifier, { range: "high", target: kelvin + 10 });
      controller.advance(900);
      expectNear(controller.read("A"), kelvin + 10, 1e-6);
      expect(controller.read("C")).toBeUndefined();
    },
  );
});
