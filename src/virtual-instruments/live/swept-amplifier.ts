import { modelAmplifier } from "../../model/model-amplifier.js";
import type { AmplifierDesign, Part } from "../../model/types.js";
import { WarmingAmplifier } from "../warming-amplifier.js";
import type { Grid } from "./grid.js";

/** Enough for two of the longest sweeps. */
const MOST_STRETCHES = 800;

/** The grids of the Touchstone data in a circuit. */
function sampledGrids(circuit: readonly Part[]): Float64Array[] {
  return circuit.flatMap((part) => {
    if ("feedback" in part) return sampledGrids(part.feedback.around);
    if (!("touchstone" in part)) return [];
    const { frequencies, noise } = part.touchstone.network;
    return noise ? [frequencies, noise.frequencies] : [frequencies];
  });
}

/** The amplifier on whatever grids the clients choose, modelled one stretch at a time. */
export class SweptAmplifier {
  /** The frequencies that all its Touchstone files cover. */
  readonly band: readonly [lowest: number, highest: number];
  readonly #stretches = new Map<string, WarmingAmplifier>();

  constructor(
    readonly design: AmplifierDesign,
    readonly temperature: number,
  ) {
    const grids = sampledGrids(design.circuit);
    this.band = [
      grids.reduce((lowest, grid) => Math.max(lowest, grid[0]), 0),
      grids.reduce((highest, grid) => Math.min(highest, grid[grid.length - 1]), Infinity),
    ];
  }

  /** On `frequencies`, which are the points of `grid` from index `first` on. */
  stretch(grid: Grid, first: number, frequencies: Float64Array): WarmingAmplifier {
    const key = [grid.start, grid.stop, grid.points, grid.logarithmic, first].join();
    const known = this.#stretches.get(key);
    if (known) return known;
    if (first === 0) this.#tryEnds(grid);
    const stretch = new WarmingAmplifier(this.design, frequencies, this.temperature);
    const [oldest] = this.#stretches.keys();
    if (this.#stretches.size >= MOST_STRETCHES) this.#stretches.delete(oldest);
    this.#stretches.set(key, stretch);
    return stretch;
  }

  /** A sweep that leaves a file's range is then refused at once, and by its own ends. */
  #tryEnds({ start, stop, points }: Grid): void {
    modelAmplifier(
      this.design,
      Float64Array.of(start, points > 1 ? stop : start),
      this.temperature,
    );
  }
}
