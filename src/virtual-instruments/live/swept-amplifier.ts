import { modelAmplifier } from "../../model/model-amplifier.js";
import { modelledBand } from "../../model/parts.js";
import type { AmplifierDesign } from "../../model/types.js";
import type { NoiseLaw } from "../../rf/noise-law.js";
import { WarmingAmplifier } from "../warming-amplifier.js";
import type { Grid } from "./sweep.js";

/** Enough for two of the longest sweeps. */
const MAX_STRETCHES = 800;

/** The amplifier on whatever grids the clients choose, modelled one stretch at a time. */
export class SweptAmplifier {
  /** The frequencies that all its files cover. */
  readonly band: readonly [lowest: number, highest: number];
  readonly #stretches = new Map<string, WarmingAmplifier>();

  constructor(
    readonly design: AmplifierDesign,
    readonly temperature: number,
    readonly noiseLaw: NoiseLaw | undefined,
  ) {
    this.band = modelledBand(design);
  }

  /** On `frequencies`, which are the points of `grid` from index `first` on. */
  stretch(grid: Grid, first: number, frequencies: Float64Array): WarmingAmplifier {
    const key = [grid.start, grid.stop, grid.points, grid.logarithmic, first].join();
    const known = this.#stretches.get(key);
    if (known) return known;
    if (first === 0) this.#tryEnds(grid);
    const stretch = new WarmingAmplifier(this.design, frequencies, this.temperature, this.noiseLaw);
    const [oldest] = this.#stretches.keys();
    if (this.#stretches.size >= MAX_STRETCHES) this.#stretches.delete(oldest);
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
