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

// V8 checks every array anew in each turn of a loop, so the loops that matter take four steps a turn.

/** Over the length of `a`. */
export function dot(a: Float64Array, b: Float64Array): number {
  let sum = 0;
  let at = 0;
  for (const end = a.length - 3; at < end; at += 4) {
    sum += a[at] * b[at] + a[at + 1] * b[at + 1] + (a[at + 2] * b[at + 2] + a[at + 3] * b[at + 3]);
  }
  for (; at < a.length; at++) sum += a[at] * b[at];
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

/** The values that are numbers. It too may be `values` itself. */
export const finite = (values: Float64Array): Float64Array =>
  Number.isFinite(mean(values)) ? values : values.filter(Number.isFinite);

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
  return addTo(new Float64Array(values.length), values, factor);
}

/** Adds each value, times one number or times its own, to `sums`. */
export function addTo(
  sums: Float64Array,
  values: Float64Array,
  factor: number | Float64Array = 1,
): Float64Array {
  if (typeof factor === "number") addScaled(sums, values, factor);
  else addProducts(sums, values, factor);
  return sums;
}

function addScaled(sums: Float64Array, values: Float64Array, factor: number): void {
  let at = 0;
  for (const end = sums.length - 3; at < end; at += 4) {
    sums[at] += factor * values[at];
    sums[at + 1] += factor * values[at + 1];
    sums[at + 2] += factor * values[at + 2];
    sums[at + 3] += factor * values[at + 3];
  }
  for (; at < sums.length; at++) sums[at] += factor * values[at];
}

function addProducts(sums: Float64Array, values: Float64Array, factors: Float64Array): void {
  let at = 0;
  for (const end = sums.length - 3; at < end; at += 4) {
    sums[at] += factors[at] * values[at];
    sums[at + 1] += factors[at + 1] * values[at + 1];
    sums[at + 2] += factors[at + 2] * values[at + 2];
    sums[at + 3] += factors[at + 3] * values[at + 3];
  }
  for (; at < sums.length; at++) sums[at] += factors[at] * values[at];
}

export function magnitudes(values: Float64Array): Float64Array {
  const result = values.slice();
  for (let at = 0; at < result.length; at++) result[at] = Math.abs(result[at]);
  return result;
}

export function roots(values: Float64Array): Float64Array {
  const result = values.slice();
  for (let at = 0; at < result.length; at++) result[at] = Math.sqrt(result[at]);
  return result;
}

/** Second differences, which smooth structure hardly reaches, scaled to keep white noise's variance. */
export function roughness(values: Float64Array): Float64Array {
  const result = new Float64Array(Math.max(values.length - 2, 0));
  const perRoot6 = 1 / Math.sqrt(6);
  for (let at = 0; at < result.length; at++) {
    result[at] = (values[at] - 2 * values[at + 1] + values[at + 2]) * perRoot6;
  }
  return result;
}
