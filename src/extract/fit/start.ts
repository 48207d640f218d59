/** A first fit from no knowledge, which neither interference nor a gain in any unit can mislead. */

import { MethodRefusal } from "../../errors.js";
import { indexRange } from "../../numeric/index-range.js";
import { interpolate } from "../../numeric/interpolate.js";
import { linspace } from "../../numeric/linspace.js";
import { median, quantile } from "../../numeric/median.js";
import { informationOf, valuesOf } from "../../numeric/normal-equations.js";
import { evenParts, masked, mean } from "../../numeric/sums.js";
import { meanDelay } from "../../rf/delay.js";
import { C_IM, C_RE, GAIN, TA } from "./model.js";
import { centresOf, type FitProblem, fitProblem, type Spans } from "./problem.js";
import type { Readings } from "./readings.js";
import { type Fit, groupsOf, noiseOf, openProblem, refine, refit, type Setting } from "./refine.js";
import { factorise, penaltyOf, solve } from "./solve.js";
import { quantileWeights } from "./weights.js";

/** C's delay is taken from the last solution, until it moves by less than this across the band. */
const DELAY = { passes: 4, cycles: 0.1 };
const START = { passes: 5, stiff: 1e-2, smoothing: 1e-4, quantile: 0.25 };
export const noGain = (): MethodRefusal =>
  new MethodRefusal(
    "no positive gain explains the readings; check each source's temperature and that the noise is in a linear unit, or add a matched load at two temperatures",
  );

/** A line at the amplifier's input may turn C faster than the splines can follow, but S11 with it. */
export function firstFit(readings: Readings, spans: Spans, setting: Setting): Fit {
  const { band, traces, loadsOnly } = readings;
  const from = (delay: number): Fit => {
    const problem = fitProblem(readings, { spans, delay, fitted: [] });
    const smoothing = groupsOf(problem).map(() => START.smoothing);
    const [start, passes] =
      readings.unknowns === "waves"
        ? [firstTa(problem), START.passes]
        : [firstGain(problem), 2 * START.passes];
    let fit = refine(
      problem,
      setting,
      { coefficients: quantileFit(problem, start, passes), smoothing },
      0,
    );
    for (let pass = 0; pass < DELAY.passes; pass++) {
      const next = loadsOnly ? 0 : delayOfCorrelation(fit);
      const hasSettled =
        Math.abs(next - fit.problem.delay) * (band.stop - band.start) < DELAY.cycles;
      fit = refit(
        { ...fit, noise: noiseOf(fit.problem, fit.equations) },
        { delay: next },
        pass === 0 ? 1 : 0,
      );
      if (hasSettled) break;
    }
    // Only now are the residuals small enough for weak interference to show.
    const coefficients = quantileFit(fit.problem, fit.coefficients, 2 * START.passes, fit);
    const noise = noiseOf(fit.problem, fit.problem.linearise(coefficients));
    // The start's own error is no misfit. Left in the weights, it would keep the smoothing too stiff.
    const misfits = fit.misfits.map((misfit) => misfit / 100);
    fit = refine(fit.problem, setting, { ...fit, coefficients, noise, misfits }, 1);
    const more = noise.some(({ crowding }) => crowding) ? 2 : Number(fit.misfits.some(Boolean));
    return more > 0 ? refine(fit.problem, setting, fit, more) : fit;
  };
  const plain = from(0);
  const delay = loadsOnly ? 0 : meanDelay(traces[0].frequencies, traces[0].s11);
  if ((delay - plain.problem.delay) * (band.stop - band.start) < 1) return plain;
  const turned = from(delay);
  const errorOf = ({ noise }: Fit): number => mean(noise.map(({ scale }) => Math.log(scale)));
  return errorOf(turned) < errorOf(plain) ? turned : plain;
}

/** A causal input network keeps it from being negative. */
function delayOfCorrelation({ problem: { layout, spans, delay }, coefficients }: Fit): number {
  const grid = linspace(layout.band.start, layout.band.stop, 8 * spans.waves + 1);
  const [re, im] = [C_RE, C_IM].map((curve) => valuesOf(layout, coefficients, curve, grid));
  return Math.max(0, delay + meanDelay(grid, { re, im }));
}

/** Quantile regression by reweighted steps. Interference in a load may move its Ta either way. */
function quantileFit(
  problem: FitProblem,
  start: Float64Array,
  passes: number,
  earlier?: Fit,
): Float64Array {
  const { layout, readings } = problem;
  const smoothing = groupsOf(problem).map(({ curves }) => ({
    curves,
    weight: earlier ? START.smoothing : START.stiff,
  }));
  let coefficients = start;
  for (let pass = 0; pass < passes; pass++) {
    const equations = problem.linearise(coefficients);
    const weights = readings.traces.map((trace, at) =>
      quantileWeights(
        earlier ? earlier.noise[at].kept : trace.usable,
        equations[at].residuals,
        trace.source ? START.quantile : 0.5,
      ),
    );
    const information = informationOf(layout, equations, weights);
    const penalty = penaltyOf(layout, information, smoothing);
    const factor = factorise(information, penalty);
    const solution =
      factor &&
      solve(
        { ...problem, linearise: () => equations },
        { start: coefficients, weights, penalty, factor, maxSteps: 1 },
      );
    if (!solution) throw readings.unknowns === "waves" ? openProblem() : noGain();
    coefficients = solution.coefficients;
  }
  return coefficients;
}

/** The matched result's Ta, by its median near each knot, and no other wave. */
function firstTa({ layout, readings }: FitProblem): Float64Array {
  const { frequencies, power, usable } = readings.traces[readings.traces.length - 1];
  const [grid, ta] = [masked(frequencies, usable), masked(power, usable)];
  const parts = evenParts(grid.length, Math.min(grid.length, layout.indices[TA].length));
  const middles = (values: Float64Array): Float64Array =>
    Float64Array.from(parts, ({ from, to }) => median(values.subarray(from, to)));
  const coefficients = new Float64Array(layout.first.length);
  interpolate(middles(grid), middles(ta), centresOf(layout, TA)).forEach((value, at) => {
    coefficients[layout.indices[TA][at]] = value;
  });
  return coefficients;
}

/** In each span, the straight line of the readings against what the sources emit, loads first. */
function firstGain({ layout, readings }: FitProblem): Float64Array {
  const centres = centresOf(layout, GAIN);
  const inner = linspace(layout.band.start, layout.band.stop, 2 * centres.length + 1);
  const lines = Array.from(inner.subarray(1), (stop, at) => {
    const points = readings.traces.flatMap((trace) => {
      const { from, to } = indexRange(trace.frequencies, inner[at], stop);
      const within = (values: Float64Array): Float64Array =>
        masked(values.subarray(from, to), trace.usable.subarray(from, to));
      const delivered = Math.max(1 - trace.magnitude ** 2, 0.01);
      const y = quantile(within(trace.power), START.quantile);
      const x = delivered * mean(within(trace.noiseTemperature));
      return Number.isFinite(y) ? { x, y, weight: delivered ** 4 } : [];
    });
    const sum = (term: (point: { x: number; y: number }) => number): number =>
      points.reduce((total, point) => total + point.weight * term(point), 0);
    const [x, y] = [sum(({ x }) => x) / sum(() => 1), sum(({ y }) => y) / sum(() => 1)];
    const slope =
      sum((point) => (point.x - x) * (point.y - y)) / sum((point) => (point.x - x) ** 2);
    return { frequency: (inner[at] + stop) / 2, slope, intercept: y / slope - x };
  });
  const rising = lines.filter(({ slope }) => slope > 0);
  if (
    2 * rising.length < lines.filter(({ slope }) => Number.isFinite(slope)).length ||
    !rising[0]
  ) {
    throw noGain();
  }
  const coefficients = new Float64Array(layout.first.length);
  const fill = (curve: number, values: number[]): void => {
    const known = Float64Array.from(rising, ({ frequency }) => frequency);
    interpolate(known, Float64Array.from(values), centres).forEach((value, at) => {
      coefficients[layout.indices[curve][at]] = value;
    });
  };
  fill(
    GAIN,
    rising.map(({ slope }) => Math.log(slope)),
  );
  if (readings.unknowns === "gain-and-offset")
    fill(
      TA,
      rising.map(({ intercept }) => intercept),
    );
  return coefficients;
}
