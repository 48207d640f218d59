/** A cubic spline has this many more coefficients than spans. */
export const DEGREE = 3;

/** Within a span, B-spline j of the four that are not zero is Σ PIECES[j][k]·tᵏ, for t from 0 to 1. */
const PIECES = [
  [1, -3, 3, -1],
  [4, 0, -6, 3],
  [1, 3, 3, -3],
  [0, 0, 0, 1],
].map((piece) => piece.map((value) => value / 6));

/** The spans of a cubic spline on a rising grid. Past the knots, the end spans' cubics go on. */
export interface SplineGrid {
  readonly spans: number;
  /** Span k holds the points from `starts[k]` up to, but not including, `starts[k + 1]`. */
  readonly starts: Int32Array;
  /** Each point's t. */
  readonly places: Float64Array;
}

/** At a point of span k, `values[j]` is the B-spline of coefficient k + j. */
export interface SplineBasis extends SplineGrid {
  readonly values: readonly Float64Array[];
}

/** Where the evenly spaced knots start and stop. */
interface Extent {
  readonly start: number;
  readonly stop: number;
}

export function splineGrid(grid: Float64Array, { start, stop }: Extent, spans: number): SplineGrid {
  const starts = new Int32Array(spans + 1).fill(grid.length, 1);
  const places = new Float64Array(grid.length);
  for (let index = 0, span = 0; index < grid.length; index++) {
    const position = (spans * (grid[index] - start)) / (stop - start);
    while (span < spans - 1 && position >= span + 1) starts[++span] = index;
    places[index] = position - span;
  }
  return { spans, starts, places };
}

export function splineBasis(grid: Float64Array, extent: Extent, spans: number): SplineBasis {
  const { starts, places } = splineGrid(grid, extent, spans);
  const values = PIECES.map(([c0, c1, c2, c3]) =>
    places.map((t) => c0 + t * (c1 + t * (c2 + t * c3))),
  );
  return { spans, starts, places, values };
}

/** The four B-splines of a span as cubics in u, one after another, where t = shift + scale·u. */
export function piecesIn(shift: number, scale: number): Float64Array {
  return Float64Array.from(
    PIECES.flatMap(([c0, c1, c2, c3]) => [
      c0 + shift * (c1 + shift * (c2 + shift * c3)),
      scale * (c1 + shift * (2 * c2 + 3 * shift * c3)),
      scale * scale * (c2 + 3 * shift * c3),
      scale * scale * scale * c3,
    ]),
  );
}

/** Fills `result` with the spline whose coefficients stand at these `indices`. */
export function evaluateSpline(
  { spans, starts, places }: SplineGrid,
  coefficients: Float64Array,
  indices: Int32Array,
  result: Float64Array,
): Float64Array {
  for (let span = 0; span < spans; span++) {
    const a = coefficients[indices[span]];
    const b = coefficients[indices[span + 1]];
    const c = coefficients[indices[span + 2]];
    const d = coefficients[indices[span + 3]];
    const c0 = (a + 4 * b + c) / 6;
    const c1 = (c - a) / 2;
    const c2 = (a + c) / 2 - b;
    const c3 = (d - a) / 6 + (b - c) / 2;
    const end = starts[span + 1];
    let index = starts[span];
    for (; index < end - 1; index += 2) {
      const t = places[index];
      const u = places[index + 1];
      result[index] = c0 + t * (c1 + t * (c2 + t * c3));
      result[index + 1] = c0 + u * (c1 + u * (c2 + u * c3));
    }
    if (index < end) {
      const t = places[index];
      result[index] = c0 + t * (c1 + t * (c2 + t * c3));
    }
  }
  return result;
}
