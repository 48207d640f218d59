import alea from "seedrandom/lib/alea.js";
import { fillZiggurat, zigguratNormal } from "./ziggurat.js";

export interface Random {
  /** Uniform from 0 up to, but not including, 1. */
  uniform(): number;
  /** Standard normal. */
  normal(): number;
  /** The same draws as `normal` gives, but faster. */
  fillNormal(values: Float64Array): void;
}

/**
 * A stream that depends only on the seed and the labels, such as a trial's number and a scenario
 * key. Switching one error off therefore leaves the draws of all others as they were.
 */
export function createRandom(seed: number, ...labels: readonly (string | number)[]): Random {
  const uniform = alea([seed, ...labels].join("/"));
  return {
    uniform,
    normal: () => zigguratNormal(uniform),
    fillNormal: (values) => fillZiggurat(values, uniform),
  };
}
