import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { parse } from "yaml";
import { applyOverride, parseOverride } from "../../src/formats/yaml/yaml-document.js";
import { readDraft, withValue } from "../../src/lab/scenario/draft.js";
import { sliders as slidersOf, toggles } from "../../src/lab/scenario/sliders.js";
import { typedQuantity, typedWholeNumber } from "../../src/lab/typed-quantity.js";
import { simulate } from "../../src/virtual-instruments/simulate.js";

const PAPER = readFileSync("scenarios/paper.yaml", "utf8");
const STARTER = readFileSync("templates/scenario.yaml", "utf8");
const BARE = `sweep: { start: 50 MHz, stop: 200 MHz, points: 11 }
temperature: 295 K
amplifier: { circuit: [attenuator: { loss: 3 dB }] }
lines:
  - name: long # keep me
    length: "800 cm"
bench:
`;

const draftOf = (text) => readDraft({ file: "s.yaml", text, files: [] });
function sliders(text, line = 0) {
  const all = slidersOf(draftOf(text), line);
  return Object.fromEntries(all.map((slider) => [slider.label, slider]));
}
const values = (text, line) =>
  Object.fromEntries(Object.values(sliders(text, line)).map(({ label, value }) => [label, value]));
const comments = (text) => text.match(/#.*/g);

describe("the lab's sliders", () => {
  it("show the paper's set-up, with the loss of its cable preset", () => {
    expect(values(PAPER, 2)).toEqual({
      Length: 160,
      Loss: 1.09,
      Pad: 0,
      Temperature: 7,
      "Receiver's |ΓL|": -20,
      "Gain drift, mean": 0,
      "Gain drift, SD": 0.05,
      Jitter: 0.5,
      "Drain temperature": 250,
    });
  });

  it("suit another band, and an amplifier with no transistor", () => {
    expect(sliders(BARE).Length).toMatchObject({ value: 8, unit: "m" });
    expect(values(BARE, 0)).not.toHaveProperty("Drain temperature");
  });

  it.each([PAPER, STARTER, BARE])("each change their own number only (%#)", (text) => {
    for (const { label, value, write } of Object.values(sliders(text))) {
      const moved = Number((value + 0.125).toFixed(6));
      const changed = write(text, moved);
      expect(draftOf(changed).problem).toBeUndefined();
      expect(values(changed, 0)).toEqual({ ...values(text, 0), [label]: moved });
      expect(comments(changed)).toEqual(comments(text));
    }
  });

  it("give a measurement at both their ends", () => {
    const text = withValue(PAPER, ["sweep", "points"], 21);
    for (const { range, write } of Object.values(sliders(text))) {
      for (const end of range) {
        expect(simulate(draftOf(write(text, end)).scenario).measurement.sources).not.toEqual([]);
      }
    }
  });

  it("span the temperatures that the cryostat can hold", () => {
    // A cold head at 4 K, and 1 W or 10 W of heat through 100 mW/K.
    const [low, high] = sliders(PAPER).Temperature.range;
    expect(low).toBeCloseTo(4.1, 0.5);
    expect(high).toBeCloseTo(14, 0.5);
    const stronger = withValue(PAPER, ["bench", "controller", "amplifier-loop", "range"], "medium");
    expect(sliders(stronger).Temperature.range[1]).toBe(50);
    expect(sliders(BARE).Temperature.isLimited).toBeUndefined();
  });

  it.each(["tee", "switch"])("put in a %s, and take it out again", (name) => {
    const withIt = toggles(draftOf(PAPER), 0)[name].write(PAPER, true);
    const [line] = draftOf(withIt).scenario.lines;
    expect(line).toMatchObject(name === "tee" ? { tee: { stub: 0.19 } } : { cooldown: "matched" });
    const { isOn, write } = toggles(draftOf(withIt), 0)[name];
    expect(isOn).toBe(true);
    expect(draftOf(write(withIt, false)).scenario).toEqual(draftOf(PAPER).scenario);
  });

  it("leave the rest of the text as it was", () => {
    expect(sliders(PAPER).Length.write(PAPER, 95)).toBe(PAPER.replace("h: 80 mm", "h: 95 mm"));
  });

  it("move a uniform distribution's two ends", () => {
    const changed = sliders(STARTER)["Gain drift, centre"].write(STARTER, 0.1);
    expect(draftOf(changed).scenario.bench.gainDrift.uniform).toEqual([0.05, 0.15]);
  });
});

describe("a number box", () => {
  it.each([
    ["Temperature", "500 mK", 0.5],
    ["Temperature", " 4.2 ", 4.2],
    ["Temperature", "20 °C", 293.15],
    ["Length", "0.2 m", 200],
    ["Length", "1in", 25.4],
    ["Length", "1e2", 100],
    ["Gain drift, mean", "−0.1", -0.1],
    ["Jitter", "0.5", 0.5],
    ["Jitter", "100 ppm", 0.01],
    ["Loss", "0.02 dB/cm", 2],
  ])("for %s reads %j as %d", (label, typed, value) => {
    expect(typedQuantity(typed, sliders(PAPER)[label])).toBe(value);
  });

  it.each(["4,2", "1,000", "1 000", "4.2.1", "4 mm", "4-2", "4e", "0x10", "NaN", "1e999", ""])(
    "refuses %j",
    (typed) => {
      expect(() => typedQuantity(typed, sliders(PAPER).Temperature)).toThrow(typed || "number");
    },
  );

  it("for a reflection takes dB and a ratio alike, as a scenario does", () => {
    expect(typedQuantity("10 %", sliders(PAPER)["Receiver's |ΓL|"])).toBe(-20);
    expect(typedQuantity("-20 dB", sliders(BARE)["Receiver's |ΓL|"])).toBe(0.1);
  });

  it("for a count takes whole numbers only", () => {
    expect(["20", " 1e3 "].map((typed) => typedWholeNumber(typed, 1000))).toEqual([20, 1000]);
    for (const typed of ["1.000", "1,000", "0", "1001", "-1", ""]) {
      expect(() => typedWholeNumber(typed, 1000)).toThrow("whole number");
    }
  });
});

describe("withValue", () => {
  const SHARED = `a: &a { length: &l 80 mm, loss: 1 dB/m } # first
b: { <<: *a, name: b }
c: *a # third
d: [*l, 2]
`;
  it.each([
    "a.length=9 mm",
    "b.length=9 mm",
    "c.loss=0",
    "d.0=9 mm",
    "d.1=null",
    "d.2=x, y",
    "a=null",
    "b.loss=null",
    "e.f.g={ normal: [0, 1 mm] }",
  ])("does what --set %s does, through aliases too", (setting) => {
    const override = parseOverride(setting);
    const changed = withValue(SHARED, override.key.split("."), override.value);
    const read = (text) => parse(text, { merge: true });
    expect(read(changed)).toEqual(applyOverride(read(SHARED), override));
  });
});
