import { describe, expect, it } from "vitest";
import { toDegrees, wrapAngle } from "../../../src/numeric/angle.js";
import { linspace } from "../../../src/numeric/linspace.js";
import { frequencyAxis } from "../../../src/report/plot/axes.js";
import { plotSpec } from "../../../src/report/plot/plot-spec.js";
import { renderSvg } from "../../../src/report/render-svg.js";
import { HOSTILE, textOf } from "../made-up.js";

const color = "#0072b2";
const line = (y, changes = {}) => ({ kind: "line", color, x: y.map((_, i) => i), y, ...changes });
const specOf = (layers, y = {}) =>
  plotSpec({ x: { title: "x" }, panels: [{ y: { title: "y", ...y }, layers }] });
const domainOf = (spec) => spec.wide.vconcat[0].layer[0].encoding.y.scale.domain;
const rowsOf = (spec, place = 0) => spec.wide.vconcat[0].layer[1 + place].data.values;
const svgOf = (spec) => renderSvg({ name: "test", title: "Test", caption: "", spec });

describe("an axis's range", () => {
  it("is not set by untrusted data", () => {
    const wild = line([1e9, -1e9], { untrusted: true });
    expect(domainOf(specOf([line([2, 3]), wild]))).toEqual([1.94, 3.06]);
  });

  it("falls back on untrusted data where there is no other", () => {
    const layers = [line([Number.NaN, Number.NaN]), line([2, 3], { untrusted: true })];
    expect(domainOf(specOf(layers))).toEqual([1.94, 3.06]);
  });

  it("does not magnify rounding", () => {
    const [low, high] = domainOf(specOf([line([100, 100 + 1e-12])]));
    expect(high - low).toBeCloseTo(10);
  });

  it("leaves out what a log axis cannot show", async () => {
    const spec = specOf([line([0, 0.1, 3, 40, -1])], { scale: "log" });
    expect(rowsOf(spec).map(({ y }) => y)).toEqual([0.1, 3, 40]);
    expect(textOf(await svgOf(spec))).toContain("0.1 0.2 0.5 1 2 5 10 20 50 y");
  });
});

describe("an angle", () => {
  it.each([40, 1601, 100_001])("has no stroke across a wrap, at %i points", (count) => {
    const x = linspace(0, 1, count);
    const y = x.map((turns) => toDegrees(wrapAngle(1 - 6 * Math.PI * turns)));
    const band = { kind: "band", color, x, lower: y.map((v) => v - 9), upper: y.map((v) => v + 9) };
    const spec = specOf([line(y, { x }), band], { scale: "angle" });
    expect(domainOf(spec)).toEqual([-180, 180]);
    for (const rows of [rowsOf(spec, 0), rowsOf(spec, 1)]) {
      expect(rows.filter((row) => row.y === null)).toHaveLength(3);
      const rises = rows.filter((row, i) => row.y !== null && row.y > (rows[i - 1]?.y ?? 999));
      expect(rises).toEqual([]);
    }
  });
});

describe("plotSpec", () => {
  it("leaves a gap in the drawn path at NaN", async () => {
    const svg = await svgOf(specOf([line([1, 2, Number.NaN, 3, 1])]));
    expect(svg.match(/<path d="([^"]*)" stroke="#0072b2"/)[1].match(/M/g)).toHaveLength(2);
  });

  it("draws the axes of a panel with nothing in it", async () => {
    expect(textOf(await svgOf(specOf([line([Number.NaN, Number.NaN])])))).toMatch(/1\.0 x .* y/);
  });

  it("joins marked ranges that touch", () => {
    const ranges = [0, 1, 2, 7].map((start) => [start, start + 1]);
    const spec = specOf([{ kind: "ranges", color, ranges }, line([1, 2], { x: [0, 10] })]);
    expect(rowsOf(spec)).toEqual([
      { x: 0, x2: 3 },
      { x: 7, x2: 8 },
    ]);
  });

  it("lists in the legend only what is drawn", async () => {
    const layers = [line([1, 2], { label: "here" }), line([Number.NaN], { label: "absent" })];
    const text = textOf(await svgOf(specOf(layers)));
    expect(text).toContain("here");
    expect(text).not.toContain("absent");
  });

  it("holds a user's text only as a title or a datum", () => {
    const layers = [line([1, 2], { label: HOSTILE })];
    const spec = plotSpec({
      x: { title: "x" },
      panels: [{ title: HOSTILE, y: { title: "y" }, layers }],
    });
    const keys = [];
    JSON.stringify(spec.wide, (key, value) => {
      if (key === "text" && value.join(" ") === HOSTILE) return keys.push(key);
      if (typeof value === "string" && value.includes("alert")) keys.push(key);
      return value;
    });
    expect(keys).toEqual(["text", "label"]);
  });
});

describe("frequencyAxis", () => {
  it.each([
    [50e6, 100e6, "Frequency (MHz)", 1e6],
    [400e6, 1e9, "Frequency (MHz)", 1e6],
    [400e6, 2e9, "Frequency (GHz)", 1e9],
    [75e9, 110e9, "Frequency (GHz)", 1e9],
  ])("suits %d to %d Hz", (start, stop, title, unit) => {
    expect(frequencyAxis([start, stop])).toMatchObject({ title, unit });
  });
});
