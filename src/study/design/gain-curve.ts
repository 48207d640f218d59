import { MAX_NOISE_AMPLIFICATION } from "../../extract/noise-amplification.js";
import type { Band } from "../../extract/types.js";
import { linspace } from "../../numeric/linspace.js";
import { GainProbe } from "./gain-probe.js";
import { type Peak, peaksBetween } from "./peaks-between.js";
import type { Stub } from "./propagation.js";
import type { GainCurve } from "./types.js";

const CURVE_POINTS = { least: 801, most: 200_001, perTurn: 128 };
/** Fine for few lines, where two of one phase make the set blind. Many lines cover for each other. */
const phaseStepFor = (count: number): number => Math.PI * Math.min(count ** 2 / 3600, 1 / 12);

/** The most turns that the phase between two of the lines makes across the band. */
export function turnsAcross(stubs: readonly Stub[], { start, stop }: Band): number {
  const delays = stubs.map(({ propagation, length }) => propagation.delay * length);
  return (Math.max(...delays) - Math.min(...delays)) * (stop - start);
}

/** The noise gain across the band, at its worst within the tolerance. */
export function gainCurve(stubs: readonly Stub[], band: Band, tolerance = 0): GainCurve {
  const probe = new GainProbe(stubs.length, tolerance, phaseStepFor(stubs.length));
  const gainAt = (frequency: number): number => probe.at(stubs, frequency);
  const { least, most, perTurn } = CURVE_POINTS;
  const wanted = Math.min(Math.max(Math.ceil(perTurn * turnsAcross(stubs, band)), least), most);
  const grid = linspace(band.start, band.stop, band.stop > band.start ? wanted : 1);
  const sampled = grid.map(gainAt);
  const points = [
    ...Array.from(grid, (frequency, index) => ({ frequency, gain: sampled[index] })),
    ...peaksBetween(grid, sampled, gainAt, 40),
  ].sort((a, b) => a.frequency - b.frequency);
  const blind = blindRuns(points);
  return {
    frequencies: Float64Array.from(points, ({ frequency }) => frequency),
    gains: Float64Array.from(points, ({ gain }) => gain),
    worst: highest(points).gain,
    blindBands: blind.map((run) => ({
      start: run[0].frequency,
      stop: run[run.length - 1].frequency,
    })),
    blindFrequencies: blind.map((run) => highest(run).frequency),
  };
}

/** In hertz. */
export function blindWidth({ blindBands }: GainCurve): number {
  return blindBands.reduce((sum, { start, stop }) => sum + stop - start, 0);
}

function highest(points: readonly Peak[]): Peak {
  return points.reduce((top, point) => (point.gain > top.gain ? point : top));
}

function blindRuns(points: readonly Peak[]): Peak[][] {
  const runs: Peak[][] = [];
  points.forEach((point, index) => {
    if (point.gain <= MAX_NOISE_AMPLIFICATION) return;
    if (index === 0 || points[index - 1].gain <= MAX_NOISE_AMPLIFICATION) runs.push([]);
    runs[runs.length - 1].push(point);
  });
  return runs;
}
