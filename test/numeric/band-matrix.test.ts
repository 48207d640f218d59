import { inverse, Matrix } from "ml-matrix";
import { expect, it } from "vitest";
import {
  bandEntry,
  bandMatrix,
  factorBand,
  invertBand,
  solveBand,
} from "../../src/numeric/band-matrix.js";

it("solves and inverts as a dense matrix does", () => {
  const [size, width] = [9, 4];
  const band = bandMatrix(size, width);
  const dense = Matrix.zeros(size, size);
  const inBand = [];
  for (let row = 0; row < size; row++) {
    for (let column = row; column < Math.min(row + width, size); column++) {
      const value = row === column ? 7 : Math.sin(3 * row + column);
      band.values[row * width + column - row] = value;
      dense.set(row, column, value).set(column, row, value);
      inBand.push([row, column]);
    }
  }
  const x = Float64Array.from({ length: size }, (_, row) => row - 2);
  const wanted = inverse(dense).mmul(Matrix.columnVector([...x]));
  factorBand(band);
  solveBand(band, x);
  for (const [row, value] of x.entries()) expect(value).toBeCloseTo(wanted.get(row, 0), 12);
  const [found, full] = [invertBand(band), inverse(dense)];
  for (const [row, column] of inBand) {
    expect(bandEntry(found, column, row)).toBeCloseTo(full.get(row, column), 12);
  }
});
