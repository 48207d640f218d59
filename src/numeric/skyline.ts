/**
 * The lower half of a symmetric matrix, with each row stored from its first nonzero column on.
 * A Cholesky factor has the same shape, so a spline fit's cost grows linearly with its knots,
 * where a dense library's would grow with their cube.
 */
export interface Skyline {
  /** Each row's first stored column. */
  readonly first: Int32Array;
  /** The entry at (row, column) is `values[offsets[row] + column]`. */
  readonly offsets: Int32Array;
  readonly values: Float64Array;
}

/** A matrix of zeros. */
export function skyline(first: Int32Array): Skyline {
  let length = 0;
  const offsets = first.map((column, row) => {
    const offset = length - column;
    length += row - column + 1;
    return offset;
  });
  return { first, offsets, values: new Float64Array(length) };
}

/** Where in `values` an entry and its mirror image are. */
export function entryIndex({ offsets }: Skyline, row: number, column: number): number {
  return row >= column ? offsets[row] + column : offsets[column] + row;
}

/** L with L·Lᵀ = the matrix, or undefined where that is not positive definite. */
export function cholesky({ first, offsets, values: entries }: Skyline): Skyline | undefined {
  const values = entries.slice();
  for (let row = 0; row < first.length; row++) {
    const own = offsets[row];
    for (let column = first[row]; column <= row; column++) {
      const other = offsets[column];
      let rest = values[own + column];
      for (let k = Math.max(first[row], first[column]); k < column; k++) {
        rest -= values[own + k] * values[other + k];
      }
      if (column < row) values[own + column] = rest / values[other + column];
      else if (rest > 0) values[own + row] = Math.sqrt(rest);
      else return undefined;
    }
  }
  return { first, offsets, values };
}

/** x with L·Lᵀ·x = `right`, for a Cholesky factor L. */
export function solveFactored(
  { first, offsets, values }: Skyline,
  right: Float64Array,
): Float64Array {
  const x = right.slice();
  for (let row = 0; row < x.length; row++) {
    const own = offsets[row];
    let rest = x[row];
    for (let k = first[row]; k < row; k++) rest -= values[own + k] * x[k];
    x[row] = rest / values[own + row];
  }
  for (let row = x.length - 1; row >= 0; row--) {
    const own = offsets[row];
    const value = x[row] / values[own + row];
    x[row] = value;
    for (let k = first[row]; k < row; k++) x[k] -= values[own + k] * value;
  }
  return x;
}

/** ln det(L·Lᵀ), for a Cholesky factor L. */
export function logDeterminant({ offsets, values }: Skyline): number {
  return 2 * offsets.reduce((sum, offset, row) => sum + Math.log(values[offset + row]), 0);
}

/** The symmetric matrix times a vector. */
export function multiply({ first, offsets, values }: Skyline, x: Float64Array): Float64Array {
  const product = new Float64Array(x.length);
  for (let row = 0; row < x.length; row++) {
    product[row] += values[offsets[row] + row] * x[row];
    for (let k = first[row]; k < row; k++) {
      product[row] += values[offsets[row] + k] * x[k];
      product[k] += values[offsets[row] + k] * x[row];
    }
  }
  return product;
}

/**
 * The entries of (L·Lᵀ)⁻¹ that lie within a Cholesky factor's shape, by Takahashi's recurrence.
 * No row of the factor may start to the left of the one above it.
 */
export function invertSkyline({ first, offsets, values }: Skyline): Skyline {
  const inverse = skyline(first);
  let last = first.length - 1;
  for (let column = last; column >= 0; column--) {
    while (first[last] > column) last--;
    const pivot = values[offsets[column] + column];
    for (let row = last; row >= column; row--) {
      let sum = row === column ? 1 / pivot : 0;
      for (let k = column + 1; k <= last; k++) {
        sum -= values[offsets[k] + column] * inverse.values[entryIndex(inverse, row, k)];
      }
      inverse.values[offsets[row] + column] = sum / pivot;
    }
  }
  return inverse;
}
