import fc from "fast-check";
import { expect, it } from "vitest";
import { median } from "../../src/numeric/median.js";

it("is the middle of the sorted values, with repeats, infinities and NaN", () => {
  const value = fc.oneof(fc.integer({ min: 1, max: 9 }), fc.double({ min: 1 }));
  fc.assert(
    fc.property(fc.array(value, { maxLength: 200, size: "max" }), (values) => {
      const sorted = Float64Array.from(values).sort();
      const middle = (sorted[(values.length - 1) >> 1] + sorted[values.length >> 1]) / 2;
      expect(median(values)).toBe(middle);
    }),
    { numRuns: 1000 },
  );
});
