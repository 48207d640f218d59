import type { IndexRange } from "./index-range.js";

export function mean(values: ArrayLike<number>): number {
  let sum = 0;
  for (let index = 0; index < values.length; index++) sum += values[index];
  return sum / values.length;
}

export function dot(a: Float64Array, b: Float64Array): number {
  let sum = 0;
  for (let index = 0; index < a.length; index++) sum += a[index] * b[index];
  return sum;
}

export const rms = (values: Float64Array): number => Math.sqrt(dot(values, values) / values.length);

export function indexOfLargest(values: Float64Array): number {
  return values.reduce((best, value, index) => (value > values[best] ? index : best), 0);
}

/** The values at which the mask is set. It may be `values` itself, so do not change it. */
export function masked(values: Float64Array, mask: Uint8Array): Float64Array {
  if (!mask.includes(0)) return values;
  const result = new Float64Array(values.length);
  let count = 0;
  for (let index = 0; index < values.length; index++) {
    if (mask[index]) result[count++] = values[index];
  }
  return result.subarray(0, count);
}

/** Cuts `length` indices into ranges of nearly equal size. */
export function evenParts(length: number, parts: number): IndexRange[] {
  const edge = (part: number): number => Math.round((length * part) / parts);
  return Array.from({ length: parts }, (_, part) => ({ from: edge(part), to: edge(part + 1) }));
}

/** The ranges of consecutive indices that pass a test. */
export function runsOf(length: number, passes: (index: number) => boolean): IndexRange[] {
  const runs: IndexRange[] = [];
  for (let from = 0; from < length; from++) {
    let to = from;
    while (to < length && passes(to)) to++;
    if (to > from) runs.push({ from, to });
    from = to;
  }
  return runs;
}
