/**
 * The covariance of (Ta, Tb, Re C, Im C) at each frequency, in K²: the ten entries of its upper
 * triangle, in the order of `COVARIANCE_PAIRS`. An entry of a wave that is not known is NaN.
 */
export type WaveCovariance = readonly Float64Array[];

/** Row and column of each entry, row by row. */
export const COVARIANCE_PAIRS: readonly (readonly [number, number])[] = [0, 1, 2, 3].flatMap(
  (row) => [0, 1, 2, 3].slice(row).map((column) => [row, column] as const),
);

/** The variance of a quantity with this gradient by (Ta, Tb, Re C, Im C): the GUM's linear law. */
export function varianceAlong(
  covariance: WaveCovariance,
  index: number,
  gradient: ArrayLike<number>,
): number {
  let variance = 0;
  for (let entry = 0, row = 0; row < 4; row++) {
    for (let column = row; column < 4; column++, entry++) {
      const weight = gradient[row] * gradient[column] * (row === column ? 1 : 2);
      // A wave that the quantity does not depend on may be unknown.
      if (weight !== 0) variance += weight * covariance[entry][index];
    }
  }
  return Math.max(variance, 0);
}
