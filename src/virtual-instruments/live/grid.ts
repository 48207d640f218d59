import { linspace } from "../../numeric/linspace.js";
import { sweepFrequencies } from "../sweep-frequencies.js";
import type { Sweep } from "../types.js";

/** A client's sweep. Unlike a scenario's, it may have many points at one frequency. */
export interface Grid extends Sweep {
  readonly logarithmic: boolean;
}

export function gridFrequencies(grid: Grid): Float64Array {
  const { start, stop, points, logarithmic } = grid;
  if (!logarithmic) return sweepFrequencies(grid);
  return linspace(0, 1, points).map((share) => start * (stop / start) ** share);
}
