import { describe, expect, it } from "vitest";
import { delaySpectrum, strongestRipple } from "../../src/numeric/delay-spectrum.js";
import { linspace } from "../../src/numeric/linspace.js";
import { createRandom } from "../../src/numeric/random.js";

const EVEN = linspace(4e9, 20e9, 801);
const ripple = (f, amplitude, delay) => amplitude * Math.cos(2 * Math.PI * f * delay + 1);
const twoRipples = (f) => 300 + ripple(f, 2, 0.83e-9) + ripple(f, 0.5, 3.1e-9);

describe("strongestRipple", () => {
  it.each([
    ["an even grid", EVEN],
    ["a log grid", linspace(0, 1, 801).map((x) => 4e9 * 5 ** x)],
    ["a grid with a gap", EVEN.filter((f) => f < 6e9 || f > 6.5e9)],
  ])("gives the delay and amplitude on %s", (_, grid) => {
    const spectrum = delaySpectrum(grid, grid.map(twoRipples));
    const [first, second] = [strongestRipple(spectrum), strongestRipple(spectrum, 2e-9, 5e-9)];
    expect(first.delay * 1e9).toBeCloseTo(0.83, 2);
    expect(first.amplitude).toBeCloseTo(2, 1);
    expect(second.delay * 1e9).toBeCloseTo(3.1, 2);
    expect(second.amplitude).toBeCloseTo(0.5, 1);
  });

  it("finds nothing above 5 times the floor in white noise", () => {
    const random = createRandom(1, 0);
    const { amplitude, floor } = strongestRipple(
      delaySpectrum(
        EVEN,
        EVEN.map(() => random.normal()),
      ),
    );
    expect(amplitude / floor).toBeGreaterThan(2);
    expect(amplitude / floor).toBeLessThan(5);
  });

  it.each([0, 1, 2, 3])("finds nothing in %d equal values", (points) => {
    const grid = EVEN.subarray(0, points);
    expect(
      strongestRipple(
        delaySpectrum(
          grid,
          grid.map(() => 1),
        ),
      ).amplitude,
    ).toBe(0);
  });
});
