// Marsaglia and Tsang (2000): 1024 layers of equal area under exp(−x²/2). The tail starts where
// the layers close at the top, and the area is that of the base with its tail.
const LAYERS = 1024;
const TAIL_START = 4.038849846109505;
const LAYER_AREA = 0.0012263246463530852;

const density = (x: number): number => Math.exp(-0.5 * x * x);

/** Each layer's half-width, from the base (whose width stands in for the tail) to zero at the top. */
const WIDTHS = new Float64Array(LAYERS + 1);
WIDTHS[0] = LAYER_AREA / density(TAIL_START);
WIDTHS[1] = TAIL_START;
for (let layer = 2; layer < LAYERS; layer++) {
  const below = WIDTHS[layer - 1];
  WIDTHS[layer] = Math.sqrt(-2 * Math.log(LAYER_AREA / below + density(below)));
}
const HEIGHTS = WIDTHS.map(density);

function tail(uniform: () => number): number {
  for (;;) {
    const excess = -Math.log(1 - uniform()) / TAIL_START;
    if (-2 * Math.log(1 - uniform()) > excess * excess) return TAIL_START + excess;
  }
}

/** For the rare point that is not in the part of its layer that lies wholly under the curve. */
function atEdge(uniform: () => number, layer: number, x: number): number {
  if (layer === 0) return Math.sign(x) * tail(uniform);
  const height = HEIGHTS[layer] + uniform() * (HEIGHTS[layer + 1] - HEIGHTS[layer]);
  if (height < density(x)) return x;
  const again = Float64Array.of(uniform());
  normalsFromUniforms(again, uniform);
  return again[0];
}

/** Turns uniform draws into standard normal ones, in place. One in 200 needs more from `uniform`. */
export function normalsFromUniforms(values: Float64Array, uniform: () => number): void {
  const widths = WIDTHS;
  for (let index = 0; index < values.length; index++) {
    // The leading ten bits pick the layer, and the rest the place in it.
    const scaled = values[index] * LAYERS;
    const layer = scaled | 0;
    const x = (2 * (scaled - layer) - 1) * widths[layer];
    values[index] = x;
    if (Math.abs(x) >= widths[layer + 1]) values[index] = atEdge(uniform, layer, x);
  }
}
