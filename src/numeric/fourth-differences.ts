/** The points that one difference takes. */
export const STENCIL = 5;

/** Divided differences that vanish for cubics, scaled so that white noise keeps its variance. */
export function fourthDifferences(grid: Float64Array, values: Float64Array): Float64Array {
  return new Float64Array(grid.length - STENCIL + 1).map((_, start) => {
    const places = grid.subarray(start, start + STENCIL);
    const weights = places.map((own) =>
      places.reduce((weight, other) => (other === own ? weight : weight / (own - other)), 1),
    );
    const sum = weights.reduce((total, weight, at) => total + weight * values[start + at], 0);
    return sum / Math.hypot(...weights);
  });
}
