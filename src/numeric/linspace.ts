/** Evenly spaced values that include both ends. */
export function linspace(start: number, stop: number, count: number): Float64Array {
  const values = new Float64Array(count);
  for (let index = 0; index < count; index++) {
    values[index] = count === 1 ? start : start + ((stop - start) * index) / (count - 1);
  }
  return values;
}

/** Steps of this fraction cover a range evenly, and fall in step with no ripple. */
export const GOLDEN = (Math.sqrt(5) - 1) / 2;
