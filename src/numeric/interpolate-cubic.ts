/** Where neighbouring steps differ by more, the shorter one's noise would set a parabola's slope. */
const MAX_STEP_RATIO = 4;

/**
 * Like `interpolate`, but along cubics with the slopes of local parabolas, so that a smooth curve
 * survives a coarse grid.
 */
export function interpolateCubic(
  from: Float64Array,
  values: Float64Array,
  to: Float64Array,
): Float64Array {
  const slopes = slopesOf(from, values);
  let below = 0;
  return to.map((x) => {
    while (below < from.length - 1 && from[below + 1] <= x) below++;
    if (below === from.length - 1 || x <= from[below]) return values[below];
    const step = from[below + 1] - from[below];
    const rise = values[below + 1] - values[below];
    const t = (x - from[below]) / step;
    const bend = (1 - t) * (slopes[below] * step - rise) - t * (slopes[below + 1] * step - rise);
    return values[below] + t * rise + t * (1 - t) * bend;
  });
}

function slopesOf(x: Float64Array, y: Float64Array): Float64Array {
  const last = x.length - 1;
  const chord = (from: number, to: number): number => (y[to] - y[from]) / (x[to] - x[from]);
  if (last < 2) return x.map(() => chord(0, last));
  const slopes = new Float64Array(x.length);
  for (let index = 1; index < last; index++) {
    const ratio = (x[index + 1] - x[index]) / (x[index] - x[index - 1]);
    slopes[index] =
      ratio > MAX_STEP_RATIO || ratio < 1 / MAX_STEP_RATIO
        ? chord(index - 1, index + 1)
        : (ratio * chord(index - 1, index) + chord(index, index + 1)) / (ratio + 1);
  }
  slopes[0] = 2 * chord(0, 1) - slopes[1];
  slopes[last] = 2 * chord(last - 1, last) - slopes[last - 1];
  return slopes;
}
