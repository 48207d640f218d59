import { describe, expect, it } from "vitest";
import { centre, distributionsIn, draw, drawAll } from "../../src/numeric/distribution.js";
import { formatSi } from "../../src/numeric/format-si.js";
import { createRandom } from "../../src/numeric/random.js";

const free = { key: "a", bounds: [-Infinity, Infinity] };

function sample(distribution) {
  const random = createRandom(1, "sample");
  const values = Array.from({ length: 20_000 }, () => draw(distribution, random));
  const mean = values.reduce((sum, value) => sum + value) / values.length;
  const sd = Math.sqrt(values.reduce((sum, value) => sum + (value - mean) ** 2, 0) / values.length);
  return { mean, sd, least: Math.min(...values) };
}

describe("distributions", () => {
  it("have the moments of their closed forms", () => {
    const uniform = sample({ ...free, uniform: [1, 3] });
    expect(uniform.mean).toBeCloseTo(2, 1.5);
    expect(uniform.sd).toBeCloseTo(1 / Math.sqrt(3), 1.5);
    const normal = sample({ ...free, normal: [5, 0.5] });
    expect(normal.mean).toBeCloseTo(5, 1.5);
    expect(normal.sd).toBeCloseTo(0.5, 1.5);
  });

  it("stay inside what the quantity can be", () => {
    const halfNormal = sample({ key: "a", bounds: [0, Infinity], normal: [0, 1] });
    expect(halfNormal.least).toBeGreaterThanOrEqual(0);
    expect(halfNormal.mean).toBeCloseTo(Math.sqrt(2 / Math.PI), 1.5);
  });

  it("written in dB are drawn in dB", () => {
    expect(centre({ ...free, inDb: true, uniform: [-30, -10] })).toBeCloseTo(0.1, 12);
  });

  it("are replaced wherever they stand, and other branches are kept", () => {
    const data = { fixed: { a: 1 }, list: [2, { b: { ...free, normal: [3, 1] } }] };
    const drawn = drawAll(data, centre);
    expect(drawn).toEqual({ fixed: { a: 1 }, list: [2, { b: 3 }] });
    expect(drawn.fixed).toBe(data.fixed);
    expect(distributionsIn(data)).toEqual([data.list[1].b]);
  });
});

it.each([
  [4.5e9, "Hz", "4.5 GHz"],
  [999.99e6, "Hz", "1 GHz"],
  [-0.08, "m", "-80 mm"],
  [0, "K", "0 K"],
])("formatSi writes %d %s as %s", (value, unit, text) => {
  expect(formatSi(value, unit)).toBe(text);
});
