import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { interpolate } from "../../../src/numeric/interpolate.js";
import { linspace } from "../../../src/numeric/linspace.js";
import { thinBand, thinCurve, thinPoints } from "../../../src/report/plot/thin.js";

const WIDTH = 500;

function trace(count, y) {
  const x = linspace(0, WIDTH, count);
  return { x, y: x.map(y) };
}

describe("thinCurve", () => {
  it("keeps a one-point spike and the full swing of a ripple finer than a pixel", () => {
    const ripple = trace(100_001, (x, index) => (index === 54_321 ? 150 : 20 * Math.sin(9 * x)));
    const [kept, ...others] = thinCurve(ripple);
    expect(others).toEqual([]);
    expect(kept.length).toBeLessThanOrEqual(2 * WIDTH + 4);
    expect(kept).toContain(54_321);
    expect(kept.filter((index) => ripple.y[index] < -19.9).length).toBeGreaterThan(0.95 * WIDTH);
  });

  it("stays within a fifth of a pixel of any curve with less than a point to a pixel", () => {
    const steps = fc.array(fc.integer({ min: -40, max: 40 }), { minLength: 2, maxLength: 400 });
    fc.assert(
      fc.property(steps, (tenths) => {
        let height = 0;
        const curve = trace(tenths.length, (_, index) => (height += tenths[index] / 100));
        const [kept] = thinCurve(curve);
        const pick = (values) => Float64Array.from(kept, (index) => values[index]);
        const drawn = interpolate(pick(curve.x), pick(curve.y), curve.x);
        expect(drawn.every((y, index) => Math.abs(y - curve.y[index]) < 0.2)).toBe(true);
      }),
    );
  });

  it("breaks at a gap, and ends each piece at its last known point", () => {
    const holed = trace(5001, (x, index) => (index > 2002 && index < 3007 ? Number.NaN : x));
    expect(thinCurve(holed)).toEqual([
      [0, 2002],
      [3007, 5000],
    ]);
  });

  it("stays small where every other point is missing", () => {
    const sieve = trace(100_001, (x, index) => (index % 2 ? Number.NaN : 50 * Math.sin(99 * x)));
    expect(thinCurve(sieve).flat().length).toBeLessThanOrEqual(2 * WIDTH + 4);
  });

  it("gives nothing for no known point, and one piece for one", () => {
    expect(thinCurve(trace(9, () => Number.NaN))).toEqual([]);
    expect(thinCurve(trace(9, (_, index) => (index === 4 ? 1 : Infinity)))).toEqual([[4]]);
  });
});

describe("thinPoints", () => {
  it("keeps few points whole, and the outliers of many", () => {
    expect(thinPoints(trace(300, Math.sin))).toHaveLength(300);
    const kept = thinPoints(trace(100_001, (x, index) => (index === 777 ? -90 : Math.sin(99 * x))));
    expect(kept).toContain(777);
    expect(kept.length).toBeLessThan(WIDTH);
  });
});

describe("thinBand", () => {
  it("keeps the corners of both edges, and breaks where either is unknown", () => {
    const lower = trace(11, (_, index) => (index === 7 ? Number.NaN : 0));
    const upper = trace(11, (_, index) => 20 - Math.abs(index - 3));
    expect(thinBand(lower, upper)).toEqual([
      [0, 3, 6],
      [8, 10],
    ]);
  });
});
