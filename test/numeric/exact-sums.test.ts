import fc from "fast-check";
import { expect, test } from "vitest";
import { addToSum, readSum } from "../../src/numeric/exact-sums.js";

const FORMAT = { digits: 8, unit: 2 ** 60 };

function digitsOf(terms) {
  const sums = new Float64Array(FORMAT.digits);
  for (const term of terms) addToSum(sums, FORMAT, 0, term);
  return sums;
}

test("keeps a small term that floating point would lose", () => {
  expect(readSum(digitsOf([1e17, 0.125, -1e17]), FORMAT, 0)).toBe(0.125);
});

test("gives the same digits in any order", () => {
  const terms = fc.array(fc.double({ min: -1e20, max: 1e20, noNaN: true }));
  fc.assert(
    fc.property(terms, (values) => {
      expect(digitsOf(values.toSorted((a, b) => a - b))).toEqual(digitsOf(values));
    }),
  );
});
