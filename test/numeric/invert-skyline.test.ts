import { inverse, Matrix } from "ml-matrix";
import { expect, it } from "vitest";
import { invertSkyline } from "../../src/numeric/invert-skyline.js";
import { cholesky, entryIndex, skyline } from "../../src/numeric/skyline.js";

it("gives the entries of the dense inverse", () => {
  const first = Int32Array.of(0, 0, 0, 1, 1, 3, 3, 3, 7);
  const matrix = skyline(first);
  const dense = Matrix.zeros(first.length, first.length);
  const stored = [];
  for (const [row, start] of first.entries()) {
    for (let column = start; column <= row; column++) {
      const value = row === column ? 7 : Math.sin(3 * row + column);
      matrix.values[entryIndex(matrix, row, column)] = value;
      dense.set(row, column, value).set(column, row, value);
      stored.push([row, column]);
    }
  }
  const [found, wanted] = [invertSkyline(cholesky(matrix)), inverse(dense)];
  for (const [row, column] of stored) {
    expect(found.values[entryIndex(found, row, column)]).toBeCloseTo(wanted.get(row, column), 12);
  }
});
