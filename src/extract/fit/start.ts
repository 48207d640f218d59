/** A first fit from no knowledge, which neither interference nor a gain in any unit can mislead. */

import { MethodRefusal } from "../../errors.js";
import { complexArray, phasors } from "../../numeric/complex-array.js";
import { indexRange } from "../../numeric/index-range.js";
import { interpolate } from "../../numeric/interpolate.js";
import { linspace } from "../../numeric/linspace.js";
import { quantile } from "../../numeric/median.js";
import { informationOf, valuesOf } from "../../numeric/normal-equations.js";
import { dot, indexOfLargest, masked, mean, rms, roughness } from "../../numeric/sums.js";
import { meanDelay } from "../../rf/delay.js";
import { C_IM, C_RE, GAIN, phasorOf, TA } from "./model.js";
import { quantileWeights } from "./outliers.js";
import {
  carryOver,
  centresOf,
  curvesAt,
  type FitProblem,
  fitProblem,
  groupsOf,
  type Structure,
} from "./problem.js";
import type { Readings } from "./readings.js";
import { type Fit, refine, refit } from "./refine.js";
import { factorise, openProblem, penaltyOf, solve } from "./solve.js";
import { noiseOf } from "./weights.js";

/** The lower quartile lies among the sound readings while half of them hold interference. */
const START = { passes: 10, stiff: 1e-2, smoothing: 1e-4, quantile: 0.25 };
/** C's delay is sought up to so many cycles across the band beyond 0 and S11's, in these steps. */
const SCAN = { reach: 4, step: 0.25, cells: 512 };

export const noGain = (): MethodRefusal =>
  new MethodRefusal(
    "no positive gain explains the readings; check each source's temperature and that the noise is in a linear unit, or add a matched load at two temperatures",
  );

export function firstFit(readings: Readings, structure: Structure): Fit {
  const flat = fitProblem(readings, structure);
  const first =
    readings.unknowns === "waves" ? new Float64Array(flat.layout.first.length) : firstGain(flat);
  const rough = quantileFit(flat, first, START.stiff);
  if (readings.loadsOnly) return refine(flat, { coefficients: rough }, 2);

  const turned = fitProblem(readings, { ...structure, delay: strongestDelay(flat, rough) });
  const coefficients = quantileFit(turned, carryOver(flat, rough, turned), START.smoothing);
  const fit = refine(turned, { coefficients });
  return refit(fit, { delay: smoothestDelay(fit) }, 2);
}

/**
 * The delay at which C explains the most of the readings: the peak of their periodogram, with each
 * source's own phase taken out. Splines that start far from it would follow an alias.
 */
function strongestDelay(problem: FitProblem, coefficients: Float64Array): number {
  const { layout, readings, predictions } = problem;
  const { traces, band } = readings;
  const cycle = 1 / (band.stop - band.start);
  const noise = noiseOf(problem, problem.linearise(coefficients));
  const sums = complexArray(SCAN.cells + 1);
  traces.forEach(({ frequencies, reflective }, trace) => {
    if (!reflective) return;
    const { residuals, columns } = predictions[trace];
    const [re, im] = [C_RE, C_IM].map((own) => valuesOf(layout, coefficients, own, frequencies));
    frequencies.forEach((frequency, at) => {
      if (!noise[trace].kept[at]) return;
      const [byRe, byIm] = [columns[C_RE][at], columns[C_IM][at]];
      const ripple = residuals[at] + byRe * re[at] + byIm * im[at];
      const cell = Math.round(SCAN.cells * cycle * (frequency - band.start));
      sums.re[cell] += ripple * byRe;
      sums.im[cell] += ripple * byIm;
    });
  });
  // At minus the line's own delay, C would read as Tb does.
  const longestLine = Math.max(...traces.map(({ delay }) => delay));
  const from = -Math.min(SCAN.reach * cycle, Math.max(longestLine - cycle, 0));
  const to = SCAN.reach * cycle + Math.max(meanDelay(traces[0].frequencies, traces[0].s11), 0);
  const delays = linspace(from, to, Math.ceil((to - from) / (SCAN.step * cycle)));
  const cells = linspace(band.start, band.stop, SCAN.cells + 1);
  const heights = delays.map((delay) => {
    const { re, im } = phasors(cells, 1, 2 * Math.PI * delay);
    return Math.hypot(dot(re, sums.re) - dot(im, sums.im), dot(re, sums.im) + dot(im, sums.re));
  });
  return delays[indexOfLargest(heights)];
}

/** The delay, within a cycle of the fit's own, that leaves the splines of C the least to follow. */
function smoothestDelay({ problem, coefficients }: Fit): number {
  const { start, stop } = problem.layout.band;
  const grid = linspace(start, stop, 2 * problem.spans.waves + 5);
  const shifts = linspace(-1 / (stop - start), 1 / (stop - start), 41);
  const smoothness = shifts.map((shift) => {
    const curves = curvesAt(problem, coefficients, grid, phasorOf(grid, -shift));
    return -Math.hypot(...[C_RE, C_IM].map((curve) => rms(roughness(curves[curve]))));
  });
  return problem.delay + shifts[indexOfLargest(smoothness)];
}

/** Quantile regression by reweighted steps. Interference in a load may move its Ta either way. */
function quantileFit(problem: FitProblem, start: Float64Array, weight: number): Float64Array {
  const { layout, readings } = problem;
  const smoothing = groupsOf(problem).map(({ curves }) => ({ curves, weight }));
  let coefficients = start;
  for (let pass = 0; pass < START.passes; pass++) {
    const equations = problem.linearise(coefficients);
    const weights = readings.traces.map((trace, at) =>
      quantileWeights(trace.usable, equations[at].residuals, trace.source ? START.quantile : 0.5),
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
