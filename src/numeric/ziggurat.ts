// Marsaglia and Tsang (2000): 128 layers of equal area under exp(−x²/2).
const LAYERS = 128;
const TAIL_START = 3.442619855899;
const LAYER_AREA = 9.91256303526217e-3;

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

/** A standard normal draw, which takes one uniform draw 97 % of the time. */
export function zigguratNormal(uniform: () => number): number {
  for (;;) {
    // The leading seven bits pick the layer, and the rest the place in it.
    const scaled = uniform() * LAYERS;
    const layer = scaled | 0;
    const x = (2 * (scaled - layer) - 1) * WIDTHS[layer];
    if (Math.abs(x) < WIDTHS[layer + 1]) return x;
    if (layer === 0) return Math.sign(x) * tail(uniform);
    const height = HEIGHTS[layer] + uniform() * (HEIGHTS[layer + 1] - HEIGHTS[layer]);
    if (height < density(x)) return x;
  }
}
