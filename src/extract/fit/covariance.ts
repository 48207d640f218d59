import { DEGREE, evaluateSpline, type SplineGrid, splineBasis } from "../../numeric/b-spline.js";
import { solveFactored } from "../../numeric/skyline.js";
import { dot } from "../../numeric/sums.js";
import type { Band } from "../types.js";
import { misfitShare } from "./misfit.js";
import { basesOn, splitByCurve } from "./spline-space.js";
import type { Fit } from "./types.js";

const MOST_BINS = 256;
/**
 * The residuals show only the part of an error that the curves could not take up. With one source
 * the hidden part is taken as this many times the visible; more sources leave less of it hidden.
 */
const HIDDEN_MISFIT = 1.5;
/** Estimated correlations are shrunk a little, so that no variance can come out as 0. */
const SHRINKAGE = 0.97;

/** One curve of one fit. */
export interface Curve {
  readonly fit: Fit;
  readonly index: number;
}

/** A trace's weighted equations, summed in bins that all traces share. */
interface BinnedTrace {
  readonly fit: Fit;
  readonly residuals: Float64Array;
  readonly columns: readonly Float64Array[];
}

function binned(fit: Fit, trace: number, { start, stop }: Band, bins: number): BinnedTrace {
  const { frequencies } = fit.problem.traces[trace];
  const weights = fit.weights[trace];
  const binSums = (values: Float64Array): Float64Array => {
    const [sums, counts] = [new Float64Array(bins), new Float64Array(bins)];
    for (let index = 0; index < values.length; index++) {
      if (weights[index] === 0) continue;
      const share = (frequencies[index] - start) / (stop - start);
      const bin = Math.min(Math.floor(share * bins), bins - 1);
      sums[bin] += Math.sqrt(weights[index]) * values[index];
      counts[bin]++;
    }
    return sums.map((sum, bin) => sum / Math.sqrt(counts[bin] || 1));
  };
  const columns = fit.problem.equations[trace].columns.map(binSums);
  return { fit, residuals: binSums(fit.residuals[trace]), columns };
}

/** The covariance between different traces' weighted errors, as the matched load's noise causes. */
function sharedErrors(traces: readonly BinnedTrace[]): number[][] {
  const sizes = traces.map(({ residuals }) =>
    Math.sqrt(Math.max(dot(residuals, residuals), residuals.length)),
  );
  return traces.map((a, s) =>
    traces.map((b, t) =>
      s === t ? 0 : (SHRINKAGE * dot(a.residuals, b.residuals)) / (sizes[s] * sizes[t]),
    ),
  );
}

/** The factor on the standard uncertainties for the part of the misfit that cannot be seen. */
function hiddenMisfitFactor(fit: Fit): number {
  const whole = 1 + HIDDEN_MISFIT / fit.problem.traces.filter(({ telling }) => telling).length;
  return Math.sqrt(1 + (whole ** 2 - 1) * misfitShare(fit));
}

/** The vector whose product with the coefficients is a curve's value at a frequency. */
function probeOf({ fit, index }: Curve, frequency: number): Float64Array {
  const { space } = fit.solution;
  const { spans } = space.bases[0][index];
  const { starts, values } = splineBasis(Float64Array.of(frequency), space.band, spans);
  const span = starts.lastIndexOf(0);
  const probe = new Float64Array(space.first.length);
  for (let j = 0; j <= DEGREE; j++) probe[space.rows[index][span + j]] = values[j][0];
  return probe;
}

/** How far an error of 1 σ in each bin of each trace moves the value that `response` belongs to. */
function influences(
  fit: Fit,
  response: Float64Array,
  bases: readonly SplineGrid[],
  traces: readonly BinnedTrace[],
): Float64Array[] {
  const curves = splitByCurve(fit.solution.space, response).map((coefficients, curve) =>
    evaluateSpline(bases[curve], coefficients),
  );
  return traces.map((trace) => {
    const sums = new Float64Array(curves[0].length);
    if (trace.fit !== fit) return sums;
    curves.forEach((curve, at) => {
      const column = trace.columns[at];
      for (let bin = 0; bin < sums.length; bin++) sums[bin] += curve[bin] * column[bin];
    });
    return sums;
  });
}

function weightedSum(weights: readonly number[], terms: readonly Float64Array[]): Float64Array {
  const sums = new Float64Array(terms[0].length);
  terms.forEach((term, at) => {
    for (let bin = 0; bin < sums.length; bin++) sums[bin] += weights[at] * term[bin];
  });
  return sums;
}

/**
 * The covariance of these curves' values at any frequency: the posterior's, which takes the traces
 * as independent, and what the errors that they share add to it.
 */
export function prepareCovariance(curves: readonly Curve[]): (frequency: number) => number[][] {
  const fits = [...new Set(curves.map(({ fit }) => fit))];
  const { band, traces: grids } = fits[0].problem;
  const bins = Math.min(MOST_BINS, ...grids.map(({ frequencies }) => frequencies.length));
  const centres = new Float64Array(bins).map(
    (_, bin) => band.start + ((bin + 0.5) * (band.stop - band.start)) / bins,
  );
  const traces = fits.flatMap((fit) => fit.weights.map((_, at) => binned(fit, at, band, bins)));
  const shared = sharedErrors(traces);
  const bases = curves.map(({ fit }) => basesOn(fit.solution.space, centres));
  const factors = curves.map(({ fit }) => hiddenMisfitFactor(fit));

  return (frequency) => {
    const parts = curves.map((curve, at) => {
      const { fit } = curve;
      const probe = probeOf(curve, frequency);
      const response = solveFactored(fit.solution.factor, probe);
      const own = influences(fit, response, bases[at], traces);
      const mixed = shared.map((row) => weightedSum(row, own));
      return { fit, probe, response, own, mixed };
    });
    return parts.map((a, row) =>
      parts.map((b, column) => {
        const posterior = a.fit === b.fit ? dot(a.probe, b.response) : 0;
        const added = a.own.reduce((sum, own, trace) => sum + dot(own, b.mixed[trace]), 0);
        return (posterior + added) * factors[row] * factors[column];
      }),
    );
  };
}
