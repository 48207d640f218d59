import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { parse } from "yaml";
import { applyOverride, parseOverride } from "../../src/formats/yaml/override.js";
import { readDraft } from "../../src/lab/scenario/read-draft.js";
import { settings } from "../../src/lab/scenario/settings.js";
import { slidersOf } from "../../src/lab/scenario/sliders.js";
import { withValue } from "../../src/lab/scenario/with-value.js";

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

const draftOf = (text) => readDraft({ label: "", file: "s.yaml", text, files: [] });
function sliders(text, line = 0) {
  const { data, scenario } = draftOf(text);
  const all = settings(data, scenario, line).flatMap((setting) => slidersOf(setting, data));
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

  it("leave the rest of the text as it was", () => {
    expect(sliders(PAPER).Length.write(PAPER, 95)).toBe(PAPER.replace("h: 80 mm", "h: 95 mm"));
  });

  it("move a uniform distribution's two ends", () => {
    const changed = sliders(STARTER)["Gain drift, centre"].write(STARTER, 0.1);
    expect(draftOf(changed).scenario.bench.gainDrift.uniform).toEqual([0.05, 0.15]);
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
