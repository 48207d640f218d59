import alea from "seedrandom/lib/alea.js";

export interface Random {
  /** Uniform from 0 up to, but not including, 1. */
  uniform(): number;
  /** Standard normal. */
  normal(): number;
  /** Many standard normal draws, far faster than one at a time. */
  fillNormal(values: Float64Array): void;
}

/**
 * A stream that depends only on the seed and the labels, such as a trial's number and a scenario
 * key. Switching one error off therefore leaves the draws of all others as they were.
 */
export function createRandom(seed: number, ...labels: readonly (string | number)[]): Random {
  let seeded: State | undefined;
  // Seeding costs as much as hundreds of draws, and the stream of an absent error is never used.
  const state = (): State => {
    seeded ??= stateOf([seed, ...labels].join("/"));
    return seeded;
  };
  return {
    uniform: () => uniform(state()),
    normal: () => normal(state()),
    fillNormal: (values) => fillNormal(values, state()),
  };
}

function stateOf(seed: string): State {
  const { s0, s1, s2, c } = alea(seed, { state: true }).state();
  return { first: toWord(s0), second: toWord(s1), third: toWord(s2), carry: c };
}

/**
 * seedrandom's alea multiplies with carry, and holds its 32-bit words as fractions. Its step is
 * repeated here on integers, with the very same numbers, since a trial spends most of its time in it.
 */
interface State {
  first: number;
  second: number;
  third: number;
  carry: number;
}

const MULTIPLIER = 2091639;
const toWord = (fraction: number): number => (fraction * 2 ** 32) | 0;
const nextWord = (word: number, carry: number): number => (Math.imul(word, MULTIPLIER) + carry) | 0;

/** The old carry nearly never adds to the new, so a processor need not wait for it. */
function nextCarry(word: number, carry: number, next: number): number {
  const high = ((word >>> 0) * (MULTIPLIER * 2 ** -32)) | 0;
  return next >>> 0 < carry >>> 0 ? (high + 1) | 0 : high;
}

function uniform(state: State): number {
  const { first, second, third, carry } = state;
  const word = nextWord(first, carry);
  state.first = second;
  state.second = third;
  state.third = word;
  state.carry = nextCarry(first, carry, word);
  return (word >>> 0) * 2 ** -32;
}

// The ziggurat of Marsaglia and Tsang (2000): 1024 layers of equal area under exp(−x²/2). The tail
// starts where the layers close at the top, and the area is that of the base with its tail.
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
/** A word's leading 10 bits pick the layer, and its other 22 one of these steps across it. */
const STEPS = WIDTHS.map((width) => width * 2 ** -21);

function fillNormal(values: Float64Array, state: State): void {
  const [widths, steps] = [WIDTHS, STEPS];
  let first = state.first | 0;
  let second = state.second | 0;
  let third = state.third | 0;
  let carry = state.carry | 0;
  // One point in 200 is not in the part of its layer that lies wholly under the curve.
  const atEdges: number[] = [];
  for (let index = 0; index < values.length; index++) {
    const word = nextWord(first, carry);
    carry = nextCarry(first, carry, word);
    first = second;
    second = third;
    third = word;
    const layer = word >>> 22;
    const x = ((word & 0x3fffff) - 0x200000) * steps[layer];
    values[index] = x;
    if (Math.abs(x) >= widths[layer + 1]) atEdges.push(index * LAYERS + layer);
  }
  state.first = first;
  state.second = second;
  state.third = third;
  state.carry = carry;
  for (const place of atEdges) {
    const index = Math.floor(place / LAYERS);
    values[index] = atEdge(state, place % LAYERS, values[index]);
  }
}

const single = new Float64Array(1);

function normal(state: State): number {
  fillNormal(single, state);
  return single[0];
}

function atEdge(state: State, layer: number, x: number): number {
  if (layer === 0) return Math.sign(x) * tail(state);
  const height = HEIGHTS[layer] + uniform(state) * (HEIGHTS[layer + 1] - HEIGHTS[layer]);
  return height < density(x) ? x : normal(state);
}

function tail(state: State): number {
  for (;;) {
    const excess = -Math.log(1 - uniform(state)) / TAIL_START;
    if (-2 * Math.log(1 - uniform(state)) > excess * excess) return TAIL_START + excess;
  }
}
