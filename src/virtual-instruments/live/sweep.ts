import { MethodRefusal } from "../../errors.js";
import { modelAmplifier } from "../../model/model-amplifier.js";
import { modelledBand } from "../../model/parts.js";
import type { AmplifierDesign } from "../../model/types.js";
import { type ComplexArray, complexArray } from "../../numeric/complex-array.js";
import type { Drawn } from "../../numeric/distribution.js";
import { formatSi } from "../../numeric/format-si.js";
import { linspace } from "../../numeric/linspace.js";
import type { NoiseLaw } from "../../rf/noise-law.js";
import { PnaX } from "../pna-x/pna-x.js";
import {
  type ReceiverSettings,
  type Sweep,
  sweepFrequencies,
  type VnaSettings,
} from "../scenario.js";
import { WarmingAmplifier } from "../warming-amplifier.js";
import type { LiveBench, Snapshot } from "./live-bench.js";
import type { Mistake } from "./mistakes.js";

/** A client's sweep. Unlike a scenario's, it may have many points at one frequency. */
export interface Grid extends Sweep {
  readonly logarithmic: boolean;
}

export function gridFrequencies(grid: Grid): Float64Array {
  const { start, stop, points, logarithmic } = grid;
  if (!logarithmic) return sweepFrequencies(grid);
  return linspace(0, 1, points).map((fraction) => start * (stop / start) ** fraction);
}

const STRETCH_POINTS = 256;

/** Work that pauses now and then, so that one client's long sweep does not hold up the others. */
export type Work<Result> = Generator<undefined, Result>;

/** How hard a channel drives the amplifier and its own receivers. */
export interface Drive {
  /** Of port 1 at the first and the last point, in dBm; undefined while the source is off. */
  readonly power: readonly [start: number, stop: number] | undefined;
  /** The noise receiver's gain, in dB. */
  readonly noiseGain: number;
}

/** All that decides a sweep's readings. The same one always gives the same readings. */
export interface LiveSweep {
  readonly bench: LiveBench;
  readonly snapshot: Snapshot;
  readonly channel: number;
  readonly drive: Drive;
  readonly grid: Grid;
  readonly receiver: Drawn<ReceiverSettings>;
  readonly vna: Drawn<VnaSettings>;
  readonly correction: boolean;
  /** Whether the correction would be on in a real analyser. */
  readonly calibrated: boolean;
}

/** Reads the points from index `first` on. `amplifier` is modelled only if it is asked for. */
type ReadStretch = (pna: PnaX, amplifier: () => WarmingAmplifier, first: number) => ComplexArray;

export function* sweepInStretches(sweep: LiveSweep, read: ReadStretch): Work<ComplexArray> {
  const { bench, grid, receiver, vna, correction } = sweep;
  const frequencies = gridFrequencies(grid);
  const shortConnection = bench.draws.connection("flush short");
  const trace = complexArray(grid.points);
  for (let first = 0; first < grid.points; first += STRETCH_POINTS) {
    const stretch = frequencies.slice(first, first + STRETCH_POINTS);
    const pna = new PnaX(stretch, bench.scenario.temperature);
    Object.assign(pna, { receiver, vna, correction, shortConnection });
    const readings = read(pna, () => bench.amplifier.stretch(grid, first, stretch), first);
    requireFinite(readings, stretch);
    trace.re.set(readings.re, first);
    trace.im.set(readings.im, first);
    yield;
  }
  bench.mistakes.note(sweep.snapshot.stages.amplifier);
  if (!sweep.calibrated) bench.mistakes.note(uncorrected(sweep.channel));
  return trace;
}

function uncorrected(channel: number): Mistake {
  return {
    key: `uncorrected ${channel}`,
    text: `Channel ${channel} was read with its correction off. Apply a cal set with SENS${channel}:CORR:CSET:ACT 'name',1, keep the sweep inside it, and check SENS${channel}:CORR?.`,
  };
}

function requireFinite({ re, im }: ComplexArray, frequencies: Float64Array): void {
  const frequency = frequencies.find((_, index) => !Number.isFinite(re[index] + im[index]));
  if (frequency === undefined) return;
  throw new MethodRefusal(
    `the reading is not finite at ${formatSi(frequency, "Hz")}; keep the sweep to where the amplifier has gain`,
  );
}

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
