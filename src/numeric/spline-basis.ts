/** Equal spans from `start` to `stop`. A cubic spline on them has spans + 3 coefficients. */
export interface Knots {
  readonly start: number;
  readonly stop: number;
  readonly spans: number;
}

/** The four cubic B-splines that are not zero at each of some points. */
export interface SplineBasis {
  /** Each point's span, which is also the index of its first B-spline. */
  readonly span: Int32Array;
  /** Four for each point. */
  readonly weights: Float64Array;
}

/** A point past an end takes the end span's polynomial. */
export function splineBasis({ start, stop, spans }: Knots, points: Float64Array): SplineBasis {
  const span = new Int32Array(points.length);
  const weights = new Float64Array(4 * points.length);
  for (let index = 0; index < points.length; index++) {
    const position = (spans * (points[index] - start)) / (stop - start);
    span[index] = Math.min(Math.max(Math.floor(position), 0), spans - 1);
    const t = position - span[index];
    const s = 1 - t;
    weights[4 * index] = (s * s * s) / 6;
    weights[4 * index + 1] = 2 / 3 - t * t * (1 - t / 2);
    weights[4 * index + 2] = 2 / 3 - s * s * (1 - s / 2);
    weights[4 * index + 3] = (t * t * t) / 6;
  }
  return { span, weights };
}
