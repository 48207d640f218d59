/** A cubic spline has this many more coefficients than spans. */
export const DEGREE = 3;

/** Cubic B-splines on evenly spaced knots, sampled on a rising grid. */
export interface SplineBasis {
  readonly spans: number;
  /** Span k holds the points from `starts[k]` up to, but not including, `starts[k + 1]`. */
  readonly starts: Int32Array;
  /** At a point of span k, `values[j]` is the B-spline of coefficient k + j. */
  readonly values: readonly Float64Array[];
}

/** The knots run from `start` to `stop`. Past them, the end spans' cubics go on. */
export function splineBasis(
  grid: Float64Array,
  { start, stop }: { readonly start: number; readonly stop: number },
  spans: number,
): SplineBasis {
  const values = Array.from({ length: DEGREE + 1 }, () => new Float64Array(grid.length));
  const starts = new Int32Array(spans + 1).fill(grid.length, 1);
  let span = 0;
  for (let index = 0; index < grid.length; index++) {
    const position = (spans * (grid[index] - start)) / (stop - start);
    while (span < spans - 1 && position >= span + 1) starts[++span] = index;
    const t = position - span;
    const u = 1 - t;
    values[0][index] = (u * u * u) / 6;
    values[1][index] = 2 / 3 - t * t * (1 - t / 2);
    values[2][index] = 2 / 3 - u * u * (1 - u / 2);
    values[3][index] = (t * t * t) / 6;
  }
  return { spans, starts, values };
}

export function evaluateSpline(
  { spans, starts, values: [b0, b1, b2, b3] }: SplineBasis,
  coefficients: Float64Array,
  result: Float64Array = new Float64Array(b0.length),
): Float64Array {
  for (let span = 0; span < spans; span++) {
    const c0 = coefficients[span];
    const c1 = coefficients[span + 1];
    const c2 = coefficients[span + 2];
    const c3 = coefficients[span + 3];
    for (let index = starts[span], end = starts[span + 1]; index < end; index++) {
      result[index] = c0 * b0[index] + c1 * b1[index] + c2 * b2[index] + c3 * b3[index];
    }
  }
  return result;
}
