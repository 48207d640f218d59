import type { IndexRange } from "./index-range.js";
import { evenParts } from "./sums.js";

/** A statistic that varies along a sweep is judged in this many windows, of at least this many points. */
export const WINDOWS = { count: 24, size: 40 };

export const windowsOf = (length: number): IndexRange[] =>
  evenParts(length, Math.max(1, Math.min(WINDOWS.count, Math.floor(length / WINDOWS.size))));

/** Values of windows, on straight lines between their middles. */
export function spread(
  windows: readonly IndexRange[],
  values: readonly number[],
  length: number,
): Float64Array {
  const result = new Float64Array(length).fill(values[values.length - 1]);
  let from = 0;
  windows.forEach((window, at) => {
    const middle = (window.from + window.to) >> 1;
    const before = values[at - 1] ?? values[at];
    for (let index = from; index < middle; index++) {
      result[index] = before + ((values[at] - before) * (index - from)) / (middle - from);
    }
    from = middle;
  });
  return result;
}
