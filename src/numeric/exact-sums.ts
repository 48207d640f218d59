/**
 * Sums held in fixed point, as digits that are whole numbers. Adding whole numbers does not round,
 * so a sum is the same in any order, and two arrays of digits are joined by adding them.
 */
export interface FixedPoint {
  /** Digits for each sum. */
  readonly digits: number;
  /** What 1 in the first digit is worth: a power of two. A sum is exact up to 2^53 of it. */
  readonly unit: number;
}

/** Leaves room in a double for 2^23 terms, so that no digit ever has to carry. */
const BASE = 2 ** 30;

export function addToSum(
  sums: Float64Array,
  { digits, unit }: FixedPoint,
  index: number,
  term: number,
): void {
  let rest = term / unit;
  for (let digit = index * digits; digit < (index + 1) * digits; digit++) {
    const whole = Math.floor(rest + 0.5);
    sums[digit] += whole;
    rest = (rest - whole) * BASE;
  }
}

export function readSum(sums: Float64Array, { digits, unit }: FixedPoint, index: number): number {
  let sum = 0;
  for (let digit = digits - 1; digit >= 0; digit--) sum = sum / BASE + sums[index * digits + digit];
  return sum * unit;
}
