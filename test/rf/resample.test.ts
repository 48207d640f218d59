import { describe, expect, it } from "vitest";
import { abs, add, complex, mul, polar, sub } from "../../src/numeric/complex.js";
import { complexAt } from "../../src/numeric/complex-array.js";
import { meanDelay } from "../../src/rf/delay.js";
import { resampleReflection } from "../../src/rf/resample.js";
import { grid, sampled, shorted, turning } from "../support/synthetic.js";

const FINE = grid(1601);
const logGrid = (points) => grid(points, 0, 1).map((x) => 1e8 * 200 ** x);

function worstMiss(from, valueAt) {
  const found = resampleReflection(sampled(from, valueAt), FINE);
  return FINE.reduce(
    (worst, f, index) => Math.max(worst, abs(sub(complexAt(found, index), valueAt(f)))),
    0,
  );
}

describe("resampleReflection", () => {
  const lossy = (f) => shorted(0.7e-9, 1 - 0.03 * Math.sqrt(f / 1e10))(f);

  it.each([
    ["nearly half a turn a step", grid(25)],
    ["a log sweep whose last steps hide whole turns", logGrid(41)],
    ["two segments", Float64Array.of(...grid(101, 4e9, 5e9), ...grid(8, 6e9, 20e9))],
    ["two points a hertz apart", Float64Array.of(4e9 - 1, ...grid(41))],
  ])("keeps a lossy line on %s", (_, from) => {
    expect(worstMiss(from, lossy)).toBeLessThan(1e-4);
  });

  it("follows a reflection through zero", () => {
    expect(
      worstMiss(grid(34), (f) => mul(complex((f - 12e9) / 1e10), turning(1, 0.1e-9)(f))),
    ).toBeLessThan(2e-3);
  });

  it("follows two echoes far better than straight lines, which miss by 0.004", () => {
    expect(
      worstMiss(grid(33), (f) => add(turning(0.4, 0.05e-9)(f), turning(0.2, 0.2e-9)(f))),
    ).toBeLessThan(1e-3);
  });

  it("takes a matched load whose reflection is all noise, or exactly zero", () => {
    expect(worstMiss(grid(101), (f) => polar(0.002, (f / 1e7) ** 2))).toBeLessThan(0.005);
    expect(worstMiss(grid(101), () => complex(0))).toBe(0);
  });

  it("refuses a grid too coarse, and names a step that works", () => {
    const coarse = sampled(grid(21), shorted(0.7e-9), "line.s1p");
    expect(() => resampleReflection(coarse, FINE)).toThrow(
      /line\.s1p: .*21 points.*steps of 360 MHz/,
    );
    const jumbled = sampled(grid(21), (f) => polar(1, (f / 1e9) ** 2));
    expect(() => resampleReflection(jumbled, FINE)).toThrow(/too few to follow/);
  });

  it("takes that grid where nothing lies between its points", () => {
    const coarse = sampled(grid(21), shorted(0.7e-9));
    const found = resampleReflection(coarse, coarse.frequencies.subarray(3));
    expect(found.re[0]).toBeCloseTo(coarse.s11.re[3], 12);
  });
});

it("meanDelay is a line's round trip, and 0 for one point", () => {
  const { frequencies, s11 } = sampled(logGrid(101), shorted(2e-9));
  expect(meanDelay(frequencies, s11) / 2e-9).toBeCloseTo(1, 10);
  expect(meanDelay(grid(1), sampled(grid(1), shorted(1e-9)).s11)).toBe(0);
});
