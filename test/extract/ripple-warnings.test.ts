import { expect, it } from "vitest";
import { rippleWarnings } from "../../src/extract/ripple-warnings.js";
import { grid, shorted, synthetic } from "../support/synthetic.js";

it("names the delay in a sweep so fine that it is averaged down", () => {
  const lines = [0.7e-9, 20e-9].map((delay) => ({ gamma: shorted(delay) }));
  const { measurement } = synthetic(lines, { frequencies: grid(40_001) });
  const [short, long] = measurement.sources;
  expect(long.noise.frequencies).toHaveLength(40_001);
  expect(rippleWarnings(measurement, {})).toEqual([]);
  const mixedUp = { ...measurement, sources: [{ ...long, reflection: short.reflection }] };
  expect(rippleWarnings(mixedUp, {})).toEqual([
    expect.stringMatching(/ripples at a delay of 20(\.\d)? ns/),
  ]);
});
