/** The upper band of a symmetric matrix: entry (row, row + k) is `values[row·width + k]`. */
export interface BandMatrix {
  readonly size: number;
  /** The diagonal and the entries to its right. */
  readonly width: number;
  readonly values: Float64Array;
}

export function bandMatrix(size: number, width: number): BandMatrix {
  return { size, width, values: new Float64Array(size * width) };
}

/** Factors a positive definite matrix in place as Uᵀ·D·U, with D on the diagonal of the unit U. */
export function factorBand({ size, width, values }: BandMatrix): void {
  for (let row = 0; row < size; row++) {
    const at = row * width;
    const reach = Math.min(width, size - row);
    const inverse = 1 / values[at];
    for (let k = 1; k < reach; k++) {
      const factor = values[at + k] * inverse;
      const below = at + k * width - k;
      for (let j = k; j < reach; j++) values[below + j] -= factor * values[at + j];
      values[at + k] = factor;
    }
  }
}

/** Turns a right-hand side into the solution, given the factored matrix. */
export function solveBand({ size, width, values }: BandMatrix, x: Float64Array): void {
  for (let row = 0; row < size; row++) {
    const reach = Math.min(width, size - row);
    for (let k = 1; k < reach; k++) x[row + k] -= values[row * width + k] * x[row];
  }
  for (let row = size - 1; row >= 0; row--) {
    const reach = Math.min(width, size - row);
    let sum = x[row] / values[row * width];
    for (let k = 1; k < reach; k++) sum -= values[row * width + k] * x[row + k];
    x[row] = sum;
  }
}

/** The same band of the inverse, given the factored matrix (Takahashi's recurrence). */
export function invertBand({ size, width, values }: BandMatrix): BandMatrix {
  const inverse = bandMatrix(size, width);
  for (let row = size - 1; row >= 0; row--) {
    const reach = Math.min(width, size - row);
    for (let j = reach - 1; j >= 0; j--) {
      let sum = j === 0 ? 1 / values[row * width] : 0;
      for (let k = 1; k < reach; k++) {
        sum -= values[row * width + k] * bandEntry(inverse, row + k, row + j);
      }
      inverse.values[row * width + j] = sum;
    }
  }
  return inverse;
}

/** An entry within the band, on either side of the diagonal. */
export function bandEntry({ width, values }: BandMatrix, row: number, column: number): number {
  return values[Math.min(row, column) * width + Math.abs(row - column)];
}
