/** Narrow features that no smooth curve follows, such as a resonance of the amplifier's box. */

import { indexRange } from "../../numeric/index-range.js";
import { median, NORMAL_MEDIAN, quantile } from "../../numeric/median.js";
import {
  addTo,
  dot,
  indexOfLargest,
  magnitudes,
  masked,
  mean,
  roughness,
  runsOf,
} from "../../numeric/sums.js";
import { indicesWithin } from "../align-source.js";
import type { Band } from "../types.js";
import { isWithin, type Readings } from "./readings.js";
import type { Fit } from "./refine.js";

interface Lorentzian {
  readonly centre: number;
  readonly halfWidth: number;
  /** In kelvin. */
  readonly height: number;
}

/** Its band is where it stands above the readings' noise, and its height that in the highest trace. */
export interface Feature extends Band, Lorentzian {
  /** The traces that it spoils. */
  readonly traces: readonly number[];
  /** The kinds of source of which it leaves too few sound. It may then be the amplifier's own. */
  readonly scope?: "both" | "lines" | "loads";
}

/** Where a trace stands out, and by how many standard deviations. */
interface Candidate extends Band {
  readonly deviations: number;
  /** Whether the robust loss left it out, and it is no dip: interference only adds. */
  readonly mayBeCarrier: boolean;
}

/** A ripple or other structure below this fraction of the readings is not worth a warning. */
export const NEGLIGIBLE = 1e-3;
/**
 * In standard deviations: what a search of the whole sweep must find, and what a look at one place
 * must. A line's residuals have crests of their own, so alone they must show half as much again.
 */
const [CLEAR, HINTED] = [6, 3];
/** A feature is narrower than this fraction of the sweep, and a ripple's crests fill more of it. */
const MAX_WIDTH = 0.05;
/** The magnitude that a normal variable exceeds as often. */
const NORMAL_CREST = 1.96;
/** The noise beside a feature is judged from so many readings on either side. */
const BESIDE = 10;
/** Where structure is this many times the noise, the readings are too clean to have any features. */
const STRUCTURED = 10;
/** The half widths that are tried, from a sixteenth of the feature's core to twice that core. */
const HALF_WIDTHS = Array.from({ length: 11 }, (_, step) => Math.SQRT2 ** step / 16);

export const skirtAt = ({ centre, halfWidth, height }: Lorentzian, frequency: number): number =>
  height / (1 + ((frequency - centre) / halfWidth) ** 2);

/** A carrier counts only where every load shows it, or most lines, since it may then be the amplifier's. */
export function narrowFeatures(fit: Fit): Feature[] {
  const { traces } = fit.problem.readings;
  const scans = traces.map((_, at) => scanOf(fit, at));
  const candidates = scans.flatMap((scan) => scan.candidates);
  // Each carrier is one more chance for noise to give a hint (Bonferroni).
  const carriers = candidates.filter(({ mayBeCarrier }) => mayBeCarrier).length;
  const hinted = Math.sqrt(HINTED ** 2 + 2 * Math.log(Math.max(carriers / traces.length, 1)));
  const features: Feature[] = [];
  for (const candidate of candidates.sort((a, b) => b.deviations - a.deviations)) {
    if (isWithin((candidate.start + candidate.stop) / 2, features)) continue;
    const deviations = scans.map((scan) => scan.deviationsIn(candidate));
    const [inLoads, inLines] = [false, true].map((kind) =>
      mean(
        deviations
          .filter((_, at) => traces[at].reflective === kind)
          .map((own) => Number(own > hinted)),
      ),
    );
    // One line's glitch drags the fit, and so may leave a trace in one of several loads.
    const isShared = Math.min(inLoads, inLines) > 0 && Math.max(inLoads, inLines) > 0.5;
    const isOfLoads = inLoads >= 0.5 && !(inLines > 0);
    const scope = isShared ? "both" : inLines > 0.5 ? "lines" : isOfLoads ? "loads" : undefined;
    const showing = [...traces.keys()].filter((at) => isShared || deviations[at] > hinted);
    const isWidespread =
      scope === "loads"
        ? inLoads === 1 && candidate.stop > candidate.start
        : scope && showing.length > 1;
    const isCarrier = candidate.mayBeCarrier && !isWidespread;
    const least = inLoads > 0 ? CLEAR : 1.5 * CLEAR;
    if (isCarrier || showing.length === 0 || Math.max(...deviations) < least) continue;
    features.push({ ...lorentzianAround(fit, candidate, showing), traces: showing, scope });
  }
  return features;
}

interface Scan {
  readonly candidates: readonly Candidate[];
  readonly deviationsIn: (band: Band) => number;
}

/** The scan statistic: the mean residual of each run, against that of other runs of its length. */
function scanOf(fit: Fit, trace: number): Scan {
  const { frequencies, usable } = fit.problem.readings.traces[trace];
  const { residuals } = fit.equations[trace];
  const { kept, white, scale, typical, crowding } = fit.noise[trace];
  const noise = Math.sqrt(median(masked(white, kept)));
  if (scale * typical > STRUCTURED * noise) return { candidates: [], deviationsIn: () => 0 };
  const whitened = residuals.slice();
  for (let at = 0; at < whitened.length; at++) whitened[at] /= Math.sqrt(white[at]);
  const [z, grid] = [whitened, frequencies].map((values) => masked(values, kept));
  const sums = new Float64Array(z.length + 1);
  for (let at = 0; at < z.length; at++) sums[at + 1] = sums[at] + z[at];

  const candidates: Candidate[] = [];
  const spreads: number[] = [];
  for (let width = 1; width < MAX_WIDTH * z.length; width *= 2) {
    const sizes = magnitudes(addTo(sums.slice(width), sums, -1));
    const spread = Math.max(quantile(sizes, 1 - MAX_WIDTH) / NORMAL_CREST, Math.sqrt(width));
    spreads.push(spread / Math.sqrt(width));
    const least = Math.max(CLEAR * spread, (width * NEGLIGIBLE * typical) / noise);
    for (const { from, to } of runsOf(sizes.length, (at) => sizes[at] > least)) {
      const peak = from + indexOfLargest(sizes.subarray(from, to));
      let [first, last] = [peak, peak];
      while (sizes[first - 1] > sizes[peak] / 2) first--;
      while (sizes[last + 1] > sizes[peak] / 2) last++;
      const [start, stop] = [first, last].map((at) => grid[at + (width >> 1)]);
      candidates.push({ start, stop, deviations: sizes[peak] / spread, mayBeCarrier: false });
    }
  }
  // Among many carriers, some lie in both kinds of source by chance.
  const counted = crowding ? kept : usable;
  for (const { from, to } of runsOf(kept.length, (at) => counted[at] > kept[at])) {
    candidates.push({
      start: frequencies[from],
      stop: frequencies[to - 1],
      deviations: 0,
      mayBeCarrier: to - from === 1 || residuals[from] > 0,
    });
  }
  const deviationsIn = ({ start, stop }: Band): number => {
    const { from, to } = indexRange(frequencies, start, stop);
    const own = masked(whitened.subarray(from, to), counted.subarray(from, to));
    const spread = spreads[Math.min(Math.round(Math.log2(own.length)), spreads.length - 1)] ?? 1;
    // At a band's end the noise may rise faster than its estimate.
    const around = whitened.subarray(Math.max(from - BESIDE, 0), to + BESIDE);
    const local = median(magnitudes(roughness(around))) / NORMAL_MEDIAN;
    return (Math.abs(mean(own)) * Math.sqrt(own.length)) / Math.max(spread, local) || 0;
  };
  return { candidates, deviationsIn };
}

/** The Lorentzian of least squares, on a baseline of its own. Outliers are left out, so a carrier has none. */
function lorentzianAround(fit: Fit, core: Band, showing: readonly number[]): Band & Lorentzian {
  const { traces } = fit.problem.readings;
  const { frequencies } = traces[showing[0]];
  const step = (frequencies[frequencies.length - 1] - frequencies[0]) / frequencies.length;
  const [middle, width] = [(core.start + core.stop) / 2, core.stop - core.start + step];
  const windows = showing.map((trace) => {
    const { from, to } = indexRange(
      traces[trace].frequencies,
      middle - 8 * width,
      middle + 8 * width,
    );
    const { kept, white, typical } = fit.noise[trace];
    const [grid, residuals, variances] = [
      traces[trace].frequencies,
      fit.equations[trace].residuals,
      white,
    ].map((values) => masked(values.subarray(from, to), kept.subarray(from, to)));
    const noise = Math.sqrt(mean(variances)) || Infinity;
    return { grid, residuals, noise, floor: Math.max(noise / 2, NEGLIGIBLE * typical) };
  });
  const fitted = [-0.25, 0, 0.25].flatMap((shift) =>
    HALF_WIDTHS.map((part) => {
      const shape = { centre: middle + shift * width, halfWidth: part * width, height: 1 };
      let explained = 0;
      const heights = windows.map(({ grid, residuals, noise }) => {
        const values = grid.map((frequency) => skirtAt(shape, frequency));
        const baseline = mean(values);
        const centred = values.map((value) => value - baseline);
        const height = dot(centred, residuals) / dot(centred, centred) || 0;
        explained += (height * dot(centred, residuals)) / noise ** 2;
        return Math.abs(height);
      });
      return { ...shape, heights, explained };
    }),
  );
  const { centre, halfWidth, heights } = fitted.reduce((best, own) =>
    own.explained > best.explained ? own : best,
  );
  const reach =
    halfWidth * Math.sqrt(Math.max(...heights.map((height, at) => height / windows[at].floor)));
  const [start, stop] = [Math.min(centre - reach, core.start), Math.max(centre + reach, core.stop)];
  return { centre, halfWidth, height: Math.max(...heights), start, stop };
}

/** The readings without those that a feature spoils, so that it cannot drag the curves. */
export function withoutFeatures(readings: Readings, features: readonly Feature[]): Readings {
  const traces = readings.traces.map((trace, at) => {
    const usable = trace.usable.slice();
    const own = features.filter(({ traces: showing }) => showing.includes(at));
    for (const index of indicesWithin(trace.frequencies, own)) usable[index] = 0;
    return { ...trace, usable };
  });
  return { ...readings, traces };
}
