import { entryIndex, type Skyline, skyline } from "./skyline.js";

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
