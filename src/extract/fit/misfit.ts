/** Misfit: what the residuals hold beyond noise and the stated errors, as a long-run variance. */

import { chiSquareQuantile } from "../../numeric/chi-square.js";
import { phasors } from "../../numeric/complex-array.js";
import { median } from "../../numeric/median.js";
import { type Equations, type Layout, valuesOf } from "../../numeric/normal-equations.js";
import {
  entryIndex,
  invertSkyline,
  type Skyline,
  solveFactored,
  traceOfProduct,
} from "../../numeric/skyline.js";
import { addTo, dot, masked, mean, roots, times } from "../../numeric/sums.js";
import type { Input } from "./inputs.js";
import { jointSystem, type Linearised, SIGNIFICANCE } from "./joint-system.js";
import { isLoad, type Readings, type Trace } from "./readings.js";
import { factorise, openProblem } from "./solve.js";
import type { TraceNoise } from "./weights.js";

/** The misfit is judged from at least this many degrees of freedom beyond the fit's own. */
const SPARE_FREEDOM = 16;
/** No bench follows the model better than to this fraction, in each of so many parts of the band. */
const MODEL_ERROR = { size: 1e-3, spans: 8 };

/** The misfit that even a sound bench may have. */
export const leastMisfit = ({ level }: TraceNoise): number =>
  (MODEL_ERROR.size ** 2 * level.length) / MODEL_ERROR.spans;

/** Each trace's misfit over its typical level², in what is left once these inputs have had their say. */
export function misfitsOf(
  at: Linearised,
  noise: readonly TraceNoise[],
  inputs: readonly Input[],
  smoothing?: readonly number[],
): number[] {
  const { readings, spans } = at.problem;
  const { layout, equations, informations, information, penalty, gradient } = jointSystem(
    at,
    inputs,
    smoothing,
  );
  const factor = factorise(information, penalty);
  if (!factor) throw openProblem();
  const inverse = invertSkyline(factor);
  const step = plausible(solveFactored(factor, gradient), inverse, at.coefficients.length);
  return readings.traces.map((trace, index) => {
    const residuals = residualsAfter(layout, equations[index], step);
    const spent = traceOfProduct(inverse, informations[index]);
    return longRunExcess(trace, residuals, spent, at.weights[index], noise[index], spans.waves);
  });
}

/** Shortens a step that takes the inputs from `first` on far beyond their stated uncertainties. */
function plausible(step: Float64Array, inverse: Skyline, first: number): Float64Array {
  let squares = 0;
  let freedom = 0;
  for (let at = first; at < step.length; at++) {
    squares += step[at] ** 2;
    freedom += 1 - inverse.values[entryIndex(inverse, at, at)];
  }
  const limit = chiSquareQuantile(Math.max(freedom, 1), SIGNIFICANCE);
  return squares > limit ? step.map((value) => value * Math.sqrt(limit / squares)) : step;
}

function residualsAfter(
  layout: Layout,
  { frequencies, residuals, columns }: Equations,
  step: Float64Array,
): Float64Array {
  const left = residuals.slice();
  const [back, change] = [times(step, -1), new Float64Array(left.length)];
  for (const { unknown, values } of columns) {
    const isNumber = layout.spans[unknown] === 0;
    const [index] = layout.indices[unknown];
    addTo(
      left,
      values,
      isNumber ? back[index] : valuesOf(layout, back, unknown, frequencies, change),
    );
  }
  return left;
}

/**
 * The long-run variance beyond white noise, by the equal-weighted cosine estimator (Müller 2007).
 * Errors that are alike over n readings harm a smooth curve as white noise of n times their variance
 * would. The fit has absorbed `spent` of the slowest cosines, so the next ones must speak for them.
 */
function longRunExcess(
  { frequencies, delay }: Trace,
  residuals: Float64Array,
  spent: number,
  weights: Float64Array,
  { white, typical, kept }: TraceNoise,
  spans: number,
): number {
  const whitened = times(residuals, roots(weights));
  const [z, grid, own] = [whitened, frequencies, weights].map((values) => masked(values, kept));
  const noise = dot(own, masked(white, kept)) / z.length;
  const cycles = delay * (grid[grid.length - 1] - grid[0]);
  // C suffers from errors at the line's delay, which for a long line lies beyond the slow cosines.
  const turning = (): Float64Array[] => {
    const { re, im } = phasors(frequencies, Math.SQRT2, 2 * Math.PI * delay);
    return [re, im].map((part) => masked(times(whitened, part), kept));
  };
  const excessOf = (cosines: number): number => {
    const count = Math.min(Math.ceil(cosines / 3), Math.floor(z.length / 3));
    const freedom = 3 * count - spent;
    if (freedom < SPARE_FREEDOM / 4) return 0;
    const squares =
      cycles > count
        ? [z, ...turning()].reduce((sum, part) => sum + cosinePower(part, count), 0)
        : cosinePower(z, 3 * count);
    // What white noise reaches by two standard deviations is no structure.
    return Math.max(0, squares / freedom - noise * (1 + 2 * Math.sqrt(2 / freedom)));
  };
  const fewest = spent + SPARE_FREEDOM;
  // A line's own errors ripple at up to twice its delay, and a cycle is two cosines.
  const reach = delay > 0 && cycles < 2 * spans ? 4 * cycles + 2 * spans : fewest;
  return (
    Math.max(excessOf(fewest), reach > fewest ? excessOf(reach) : 0) / (mean(own) * typical ** 2)
  );
}

/** The sum of squares of the first coefficients of the orthonormal cosine transform. */
function cosinePower(values: Float64Array, count: number): number {
  const sums = new Float64Array(count);
  // Eight cells for each cosine lose under 1 % of the fastest.
  const cells = Math.min(values.length, 8 * count);
  for (let cell = 1, from = 0, to = 0; cell <= cells; cell++, from = to) {
    to = Math.round((values.length * cell) / cells);
    let sum = 0;
    for (let at = from; at < to; at++) sum += values[at];
    const step = Math.cos((Math.PI * (from + to)) / 2 / values.length);
    for (let k = 0, cos = 1, last = step; k < count; k++) {
      sums[k] += sum * cos;
      const next = 2 * step * cos - last;
      last = cos;
      cos = next;
    }
  }
  return (2 * dot(sums, sums) - sums[0] ** 2) / values.length;
}

/**
 * The misfit that each trace is weighted by. None counts as fitting better than the middle one: the
 * fit would bend to it, find it perfect, and trust it alone.
 */
export function pooledMisfits(
  { traces, unknowns }: Readings,
  misfits: readonly number[],
): number[] {
  const middle = (isIn: (trace: Trace) => boolean): number => {
    const sorted = misfits.filter((_, at) => isIn(traces[at])).sort((a, b) => a - b);
    const [lower = 0, upper = 0] = [sorted[(sorted.length - 1) >> 1], sorted[sorted.length >> 1]];
    return Math.sqrt(lower * upper);
  };
  const loads = traces.filter(isLoad);
  const kelvin = traces.map(({ noiseTemperature }) => mean(noiseTemperature));
  const contrasts = kelvin.map((own) => Math.abs(own - median(kelvin)));
  const fixesGain = (_: number, at: number): boolean =>
    contrasts[at] === Math.max(...contrasts) || (loads.length <= 2 && loads.includes(traces[at]));
  const least = Math.max(
    middle(({ source }) => source !== undefined),
    // The gain rests on the source of another temperature, which the others must not outvote.
    ...(unknowns === "waves" ? [] : misfits.filter(fixesGain)),
  );
  const ofLines = middle(({ reflective }) => reflective);
  return traces.map(({ source, reflective }, at) =>
    Math.max(misfits[at], source ? least : 0, reflective ? ofLines : 0),
  );
}
