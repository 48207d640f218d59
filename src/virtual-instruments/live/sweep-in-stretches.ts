import { MethodRefusal } from "../../errors.js";
import { type ComplexArray, complexArray } from "../../numeric/complex-array.js";
import type { Drawn } from "../../numeric/distribution.js";
import { formatSi } from "../../numeric/format-si.js";
import { PnaX } from "../pna-x/pna-x.js";
import type { ReceiverSettings, VnaSettings } from "../types.js";
import type { WarmingAmplifier } from "../warming-amplifier.js";
import { type Grid, gridFrequencies } from "./grid.js";
import type { LiveBench, Snapshot } from "./live-bench.js";

const STRETCH_POINTS = 256;

/** Work that pauses now and then, so that one client's long sweep does not hold up the others. */
export type Work<Result> = Generator<undefined, Result>;

/** All that decides a sweep's readings. The same one always gives the same readings. */
export interface LiveSweep {
  readonly bench: LiveBench;
  readonly snapshot: Snapshot;
  readonly grid: Grid;
  readonly receiver: Drawn<ReceiverSettings>;
  readonly vna: Drawn<VnaSettings>;
  readonly correction: boolean;
}

/** Reads one stretch of the grid. `amplifier` is modelled only if it is asked for. */
type ReadStretch = (pna: PnaX, amplifier: () => WarmingAmplifier) => ComplexArray;

export function* sweepInStretches(sweep: LiveSweep, read: ReadStretch): Work<ComplexArray> {
  const { bench, grid, receiver, vna, correction } = sweep;
  const frequencies = gridFrequencies(grid);
  const shortConnection = bench.draws.connection("flush short");
  const trace = complexArray(grid.points);
  for (let first = 0; first < grid.points; first += STRETCH_POINTS) {
    const stretch = frequencies.slice(first, first + STRETCH_POINTS);
    const pna = new PnaX(stretch, bench.scenario.temperature);
    Object.assign(pna, { receiver, vna, correction, shortConnection });
    const readings = read(pna, () => bench.amplifier.stretch(grid, first, stretch));
    requireFinite(readings, stretch);
    trace.re.set(readings.re, first);
    trace.im.set(readings.im, first);
    yield;
  }
  return trace;
}

function requireFinite({ re, im }: ComplexArray, frequencies: Float64Array): void {
  const frequency = frequencies.find((_, index) => !Number.isFinite(re[index] + im[index]));
  if (frequency === undefined) return;
  throw new MethodRefusal(
    `the reading is not finite at ${formatSi(frequency, "Hz")}; keep the sweep to where the amplifier has gain`,
  );
}
