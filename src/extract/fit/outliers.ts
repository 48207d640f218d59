/** The robust loss, which keeps interference out and the amplifier's own structure in. */

import type { IndexRange } from "../../numeric/index-range.js";
import { median, NORMAL_MEDIAN, quantile } from "../../numeric/median.js";
import { magnitudes, masked, runsOf, times } from "../../numeric/sums.js";
import { spread, windowsOf } from "../../numeric/windows.js";

/** Tukey's biweight is 95 % efficient with this cut-off, in standard deviations. */
const TUKEY = 4.685;
/** Among so many carriers the weak ones would drag the fit up, so the cut-off is that of 77 %. */
const CROWD = { fraction: 0.05, cutoff: 3 };
/** More outliers than this fraction point to interference. */
export const MANY_OUTLIERS = 0.02;
/** The lower quartile of the magnitude of a normal variable, and its upper decile. */
const [QUARTILE, DECILE] = [0.3186, 1.2816];
/** It keeps white noise's size, 0.6 of a spike and 0.3 of a step, but 0.01 of a ripple of six points a cycle. */
const EIGHTH_DIFFERENCE = [1, -8, 28, -56, 70, -56, 28, -8, 1].map(
  (term) => term / Math.sqrt(12870),
);

/** The standard deviation of the sound residuals. Interference only adds, so it spares those below the fit. */
export function robustScale(z: Float64Array): number {
  const sizes = magnitudes(z);
  const limit = (TUKEY * quantile(sizes, 0.25)) / QUARTILE;
  const below = new Uint8Array(z.length);
  let near = 0;
  for (let at = 0; at < z.length; at++) {
    below[at] = Number(z[at] < 0);
    near += Number(sizes[at] <= limit);
  }
  const negative = masked(sizes, below);
  const ofNear = quantile(sizes, near / z.length / 2);
  return (
    Math.min(ofNear, negative.length > z.length / 8 ? median(negative) : ofNear) / NORMAL_MEDIAN
  );
}

/** Tukey's factor on the weight of each residual, which is 0 for an outlier. */
export function biweights(z: Float64Array, scale: number, level: Float64Array): Float64Array {
  const { length } = z;
  const factors = new Float64Array(length).fill(1);
  // Few readings give their scale poorly, and the cut-off must allow for that (Student).
  const limit = TUKEY * (1 + 30 / length);
  if (largest(z) <= limit * scale) return factors;

  // Noise grows with the level, but trace noise and the model's errors need not shrink with it.
  const inKelvin = robustScale(times(z, level));
  let cutoff: Float64Array = localScale(z, scale).map(
    (own, at) => limit * Math.max(own, inKelvin / level[at]),
  );
  const above = runsOf(length, (at) => z[at] > cutoff[at]);
  const isCrowded =
    above.reduce((sum, { from, to }) => sum + to - from, 0) > CROWD.fraction * length;
  if (isCrowded) cutoff = times(cutoff, CROWD.cutoff / TUKEY);
  const runs = [1, -1].flatMap((sign) => runsOf(length, (at) => sign * z[at] > cutoff[at]));
  let lost = 0;
  for (const run of runs.filter((own) => !isSmooth(z, own, cutoff))) {
    factors.fill(0, run.from, run.to);
    lost += run.to - run.from;
  }
  // Without many outliers, the other readings keep their whole weight.
  if (lost <= MANY_OUTLIERS * length) return factors;
  return factors.map((factor, at) =>
    Math.abs(z[at]) <= cutoff[at] ? (1 - (z[at] / cutoff[at]) ** 2) ** 2 : factor,
  );
}

/** What scatters to both sides is noise or ripple, however large. */
function localScale(z: Float64Array, least: number): Float64Array {
  const windows = windowsOf(z.length);
  const scales = windows.map(({ from, to }) => {
    const own = z.subarray(from, to);
    return Math.max(least, Math.min(-quantile(own, 0.1), quantile(own, 0.9)) / DECILE);
  });
  // A window's own scale may be a third too low by chance, and so may a swell's flank.
  const widest = scales.map((own, at) => Math.max(own, scales[at - 1] ?? 0, scales[at + 1] ?? 0));
  return spread(windows, widest, z.length);
}

/** Whether a run has no edge, as a carrier has. Where noise could hide one, it must have shoulders. */
function isSmooth(z: Float64Array, { from, to }: IndexRange, cutoff: Float64Array): boolean {
  const last = z.length - 1;
  const mirrored = (at: number): number => z[last - Math.abs(last - Math.abs(at))];
  let edge = 0;
  for (let at = from - 1; at <= to; at++) {
    const difference = EIGHTH_DIFFERENCE.reduce(
      (sum, term, k) => sum + term * mirrored(at + k - 4),
      0,
    );
    edge = Math.max(edge, Math.abs(difference));
  }
  const shoulders = Math.sign(z[from]) * (mirrored(from - 1) + mirrored(to));
  const allowance = shoulders > cutoff[from] ? cutoff[from] / TUKEY : 0;
  return edge < largest(z.subarray(from, to)) / 8 + allowance;
}

function largest(values: Float64Array): number {
  let most = 0;
  for (let at = 0; at < values.length; at++) most = Math.max(most, Math.abs(values[at]));
  return most;
}

/**
 * The weights of one pass of quantile regression (Koenker and Bassett 1978). A low quantile starts
 * the fit beneath interference, from where Tukey's loss finds the sound readings.
 */
export function quantileWeights(
  usable: Uint8Array,
  residuals: Float64Array,
  fraction: number,
): Float64Array {
  const least = quantile(magnitudes(masked(residuals, usable)), 0.25) || 1e-30;
  const weights = new Float64Array(usable.length);
  for (let at = 0; at < usable.length; at++) {
    if (!usable[at]) continue;
    const residual = residuals[at];
    weights[at] = (residual > 0 ? fraction : 1 - fraction) / Math.max(Math.abs(residual), least);
  }
  return weights;
}
