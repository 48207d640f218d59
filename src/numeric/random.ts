import alea, { type AleaState } from "seedrandom/lib/alea.js";
import { normalsFromUniforms } from "./ziggurat.js";

export interface Random {
  /** Uniform from 0 up to, but not including, 1. */
  uniform(): number;
  /** Standard normal. */
  normal(): number;
  /** Many standard normal draws, far faster than one at a time. */
  fillNormal(values: Float64Array): void;
}

/**
 * The very numbers of seedrandom's alea. Its step is repeated here because most of a Monte Carlo
 * trial is spent in it, and it runs twice as fast with its state in local variables.
 */
function fillUniform(values: Float64Array, state: AleaState): void {
  let { s0, s1, s2, c } = state;
  for (let index = 0; index < values.length; index++) {
    const next = 2091639 * s0 + c * 2 ** -32;
    s0 = s1;
    s1 = s2;
    c = Math.floor(next);
    s2 = next - c;
    values[index] = s2;
  }
  state.s0 = s0;
  state.s1 = s1;
  state.s2 = s2;
  state.c = c;
}

const oneUniform = new Float64Array(1);
const oneNormal = new Float64Array(1);

/**
 * A stream that depends only on the seed and the labels, such as a trial's number and a scenario
 * key. Switching one error off therefore leaves the draws of all others as they were.
 */
export function createRandom(seed: number, ...labels: readonly (string | number)[]): Random {
  const state = alea([seed, ...labels].join("/"), { state: true }).state();
  const uniform = (): number => {
    fillUniform(oneUniform, state);
    return oneUniform[0];
  };
  const fillNormal = (values: Float64Array): void => {
    fillUniform(values, state);
    normalsFromUniforms(values, uniform);
  };
  const normal = (): number => {
    fillNormal(oneNormal);
    return oneNormal[0];
  };
  return { uniform, normal, fillNormal };
}
