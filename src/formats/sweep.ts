import { atPlace, InputError } from "../errors.js";
import { formatSi } from "../numeric/format-si.js";
import type { ReadOptions } from "./text-lines.js";

/** A column of numbers that grows as a file is read, at a fraction of a plain array's cost. */
export class NumberList {
  #store = new Float64Array(8);
  #length = 0;

  get length(): number {
    return this.#length;
  }

  /** Undefined while the list is empty. */
  get last(): number | undefined {
    return this.#store[this.#length - 1];
  }

  push(value: number): void {
    if (this.#length === this.#store.length) {
      const larger = new Float64Array(2 * this.#length);
      larger.set(this.#store);
      this.#store = larger;
    }
    this.#store[this.#length++] = value;
  }

  /** The numbers so far. They are not copied. */
  values(): Float64Array {
    return this.#store.subarray(0, this.#length);
  }
}

/** A segmented sweep repeats a frequency at each joint. More than this fraction is something else. */
const MAX_REPEATED = 0.02;

export interface Sweep {
  /** In hertz, in the file's order. */
  readonly frequencies: Float64Array;
  /** The line that each stands on. */
  readonly lines: Float64Array;
}

/** The first row at which the sweep turns round, or -1. */
export function turningRow(frequencies: Float64Array): number {
  let direction = 0;
  for (let row = 1; row < frequencies.length; row++) {
    const step = Math.sign(frequencies[row] - frequencies[row - 1]);
    if (step * direction < 0) return row;
    direction ||= step;
  }
  return -1;
}

/** A column's values in these rows. */
export function inRows(values: Float64Array, rows: Int32Array): Float64Array {
  const picked = new Float64Array(rows.length);
  for (let index = 0; index < rows.length; index++) picked[index] = values[rows[index]];
  return picked;
}

/** The rows in order of rising frequency, with each frequency once. */
export function risingRows({ frequencies, lines }: Sweep, { file, warn }: ReadOptions): Int32Array {
  const sorted = new Int32Array(frequencies.length);
  let isRising = true;
  for (let row = 1; row < sorted.length; row++) {
    sorted[row] = row;
    isRising &&= frequencies[row] > frequencies[row - 1];
  }
  if (!isRising) sorted.sort((a, b) => frequencies[a] - frequencies[b]);
  const outside = [sorted[0], sorted[sorted.length - 1]].find(
    (row) => frequencies[row] < 0 || frequencies[row] === Infinity,
  );
  if (outside !== undefined) {
    throw new InputError(`${frequencies[outside]} Hz is not a frequency; check the row`, {
      file,
      line: lines[outside],
    });
  }
  const repeats = (row: number, rank: number): boolean =>
    rank > 0 && frequencies[row] === frequencies[sorted[rank - 1]];
  const repeated = isRising ? [] : sorted.filter(repeats);
  if (repeated.length === 0) return sorted;

  const place = { file, line: lines[repeated[0]] };
  const more =
    repeated.length > 1 ? `, and ${repeated.length - 1} more rows repeat a frequency` : "";
  const cause = `${formatSi(frequencies[repeated[0]], "Hz", 10)} is there twice${more}`;
  if (repeated.length > Math.max(1, MAX_REPEATED * sorted.length)) {
    throw new InputError(
      `${cause}; keep one sweep in a file, and save its frequencies with all their digits`,
      place,
    );
  }
  warn?.(atPlace(`${cause}; the first reading at a frequency is used`, place));
  return sorted.filter((row, rank) => !repeats(row, rank));
}
