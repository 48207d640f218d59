/**
 * Straight-line interpolation of `values`, known on the rising grid `from`, onto the rising grid
 * `to`. The caller makes sure that `from` covers `to`; past an end, the end value is held.
 */
export function interpolate(
  from: Float64Array,
  values: Float64Array,
  to: Float64Array,
): Float64Array {
  const result = new Float64Array(to.length);
  let below = 0;
  for (let index = 0; index < to.length; index++) {
    const x = to[index];
    while (below < from.length - 1 && from[below + 1] <= x) below++;
    if (below === from.length - 1 || x <= from[below]) {
      result[index] = values[below];
    } else {
      const fraction = (x - from[below]) / (from[below + 1] - from[below]);
      result[index] = values[below] + fraction * (values[below + 1] - values[below]);
    }
  }
  return result;
}
