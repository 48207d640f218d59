import { turningRow } from "../rising-rows.js";

/** So many rows of numbers may be a title, and so few show a sweep's step. */
const [MOST_TITLES, LEAST_ROWS] = [5, 3];
/** A row this many of the sweep's widest steps away is no part of it. */
const FAR = 4;
/** Steps that differ by a smaller share are even, but for rounding. */
const UNEVEN = 0.1;

function widestStep(frequencies: Float64Array): number {
  let widest = 0;
  for (let row = 1; row < frequencies.length; row++) {
    widest = Math.max(widest, Math.abs(frequencies[row] - frequencies[row - 1]));
  }
  return widest;
}

/** How many rows at the top are whole numbers, as a date or a count is, where the readings are not. */
function countWholeRows(columns: readonly Float64Array[]): number {
  const isWhole = (row: number): boolean =>
    columns.every((values) => Number.isInteger(values[row]));
  let count = 0;
  while (count <= MOST_TITLES && isWhole(count)) count++;
  return count > MOST_TITLES || count === columns[0].length ? 0 : count;
}

/**
 * How many rows at the top of a table with no header are a title made of numbers, such as `2024,05`.
 * They are known by being out of step with the sweep below. The first column is the frequency.
 */
export function countTitleRows(columns: readonly Float64Array[]): number {
  const [frequencies] = columns;
  const whole = countWholeRows(columns);
  const most = Math.min(Math.max(1, whole), frequencies.length - LEAST_ROWS);
  for (let count = most; count > 0; count--) {
    const sweep = frequencies.subarray(count);
    const [gap, step] = [sweep[0] - frequencies[count - 1], sweep[1] - sweep[0]];
    const isEven = (other: number): boolean => Math.abs(other / step - 1) < UNEVEN;
    if (isEven(gap) || turningRow(sweep) >= 0) continue;
    const isFar = gap * step <= 0 || Math.abs(gap) > FAR * widestStep(sweep);
    // A whole number of steps leaves room for rows that were taken out.
    const isOffGrid = Math.abs(gap / step - Math.round(gap / step)) > 1e-6;
    if (isFar || (count <= whole && isOffGrid && isEven(sweep[2] - sweep[1]))) return count;
  }
  return 0;
}
