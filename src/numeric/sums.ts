import type { IndexRange } from "./index-range.js";

export function mean(values: ArrayLike<number>): number {
  let sum = 0;
  for (let index = 0; index < values.length; index++) sum += values[index];
  return sum / values.length;
}

export function sampleVariance(values: readonly number[]): number {
  const centre = mean(values);
  const squares = values.reduce((sum, value) => sum + (value - centre) ** 2, 0);
  return squares / Math.max(values.length - 1, 1);
}

/** Over the length of `a`. Two sums at once, so that an addition need not wait for the one before. */
export function dot(a: Float64Array, b: Float64Array): number {
  const pairs = a.length & ~1;
  let even = 0;
  let odd = 0;
  for (let index = 0; index < pairs; index += 2) {
    even += a[index] * b[index];
    odd += a[index + 1] * b[index + 1];
  }
  return even + odd + (pairs < a.length ? a[pairs] * b[pairs] : 0);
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

/** Each value times one number, or times its own. */
export function times(values: Float64Array, factor: number | Float64Array): Float64Array {
  const product = values.slice();
  if (typeof factor === "number") for (let at = 0; at < values.length; at++) product[at] *= factor;
  else for (let at = 0; at < values.length; at++) product[at] *= factor[at];
  return product;
}

export function magnitudes(values: Float64Array): Float64Array {
  const result = values.slice();
  for (let at = 0; at < result.length; at++) result[at] = Math.abs(result[at]);
  return result;
}

/** Adds each value, times one number or times its own, to `sums`. */
export function addTo(
  sums: Float64Array,
  values: Float64Array,
  factor: number | Float64Array = 1,
): Float64Array {
  if (typeof factor === "number")
    for (let at = 0; at < sums.length; at++) sums[at] += factor * values[at];
  else for (let at = 0; at < sums.length; at++) sums[at] += factor[at] * values[at];
  return sums;
}

export function roots(values: Float64Array): Float64Array {
  const result = values.slice();
  for (let at = 0; at < result.length; at++) result[at] = Math.sqrt(result[at]);
  return result;
}
