/** A gain that ripples too fast for any knots, taken at each frequency from two loads. */

import { interpolate } from "../../numeric/interpolate.js";
import { interpolateCubic } from "../../numeric/interpolate-cubic.js";
import { median } from "../../numeric/median.js";
import { dot, masked, mean } from "../../numeric/sums.js";
import { GAIN } from "./model.js";
import { fitProblem } from "./problem.js";
import { hasTwoTemperatures, isLoad, type Series, type Trace } from "./readings.js";
import { type Fit, refine } from "./refine.js";
import { MIN_SMOOTHING } from "./solve.js";

export type LoadNoise = readonly (Float64Array | undefined)[];

/** Loads show the gain's ripple where they correlate by this many standard deviations. */
const SHARED_RIPPLE = 3;
/** Whether the coldest and the hottest load's residuals correlate, as a gain that ripples leaves them. */
export function loadsShowRipple(fit: Fit): boolean {
  const {
    problem: { readings },
    equations,
    noise,
  } = fit;
  const loads = readings.traces.filter(isLoad);
  if (readings.unknowns !== "gain" || !hasTwoTemperatures(loads)) return false;
  const byKelvin = loads.toSorted((a, b) => mean(a.noiseTemperature) - mean(b.noiseTemperature));
  const ends = [byKelvin[0], byKelvin[byKelvin.length - 1]].map((load) => {
    const at = readings.traces.indexOf(load);
    const { level, crowding, kept } = noise[at];
    const relative = equations[at].residuals.map((value, index) => value / level[index]);
    return { grid: masked(load.frequencies, kept), values: masked(relative, kept), crowding };
  });
  // Weak carriers are in both loads too.
  if (ends.every(({ crowding }) => crowding && median(crowding) > 0.1)) return false;
  const [a, b] = ends.map(({ grid, values }) => interpolate(grid, values, ends[0].grid));
  const count = Math.min(...ends.map(({ grid }) => grid.length));
  return dot(a, b) / Math.sqrt(dot(a, a) * dot(b, b)) > SHARED_RIPPLE / Math.sqrt(count);
}

/**
 * Takes the gain at each frequency from the loads, as their readings over their predicted noise. The
 * gain's curve then only corrects for the error of that prediction.
 */
export function withGainOfLoads(fit: Fit): { fit: Fit; loadNoise: LoadNoise } {
  const { problem } = fit;
  const { readings } = problem;
  problem.linearise(fit.coefficients);
  const loadNoise = readings.traces.map((trace, at) => {
    const [whole, by] = [
      problem.predictions[at].columns[GAIN],
      isLoad(trace) && problem.sensitivities(at),
    ];
    return by ? whole.map((value, index) => value / by.byReceiverNoise[index]) : undefined;
  });
  const gains = gainOfLoads(readings.traces, readings.traces, loadNoise);
  const traces = readings.traces.map((trace, at) => ({
    ...trace,
    gain: gains[at].map((gain) => (gain > 0 ? gain : 1)),
    usable: trace.usable.map((usable, index) => usable & Number(gains[at][index] > 0)),
  }));
  const coefficients = fit.coefficients.slice();
  for (const index of problem.layout.indices[GAIN]) coefficients[index] = 0;
  const smoothing = fit.smoothing.with(-1, MIN_SMOOTHING);
  const next = fitProblem({ ...readings, traces }, problem);
  return { fit: refine(next, { ...fit, coefficients, smoothing }, 2), loadNoise };
}

/** The loads' mean gain on each trace's grid, or NaN where one of them has no reading. */
export function gainOfLoads(
  traces: readonly Trace[],
  series: readonly Series[],
  loadNoise: LoadNoise,
): Float64Array[] {
  const logs = loadNoise.flatMap((noise, at) => {
    if (!noise) return [];
    const { frequencies, usable } = traces[at];
    const log = noise.map((kelvin, index) =>
      usable[index] ? Math.log(series[at].power[index] / kelvin) : NaN,
    );
    return { frequencies, log };
  });
  const byGrid = new Map<Float64Array, Float64Array>();
  return traces.map(({ frequencies: grid }) => {
    const known = byGrid.get(grid);
    if (known) return known;
    const each = logs.map(({ frequencies, log }) =>
      frequencies === grid ? log : interpolateCubic(frequencies, log, grid),
    );
    const gain = grid.map((_, at) =>
      Math.exp(each.reduce((sum, log) => sum + log[at], 0) / each.length),
    );
    byGrid.set(grid, gain);
    return gain;
  });
}
