import { blockMeans } from "../../numeric/block-means.js";
import { delaySpectrum, type Ripple, strongestRipple } from "../../numeric/delay-spectrum.js";
import { median } from "../../numeric/median.js";
import { masked, rms } from "../../numeric/sums.js";
import { SPECTRUM_POINTS } from "../ripple-window.js";
import type { MeasurementFit } from "./fit-measurement.js";
import { thinned } from "./white-noise.js";

/** A ripple is a peak this many times the spectrum around it, and above white noise's highest. */
const STANDS_OUT = 5;
/** In cycles across the band: how far "around it" reaches, and how exact a delay is. */
const SURROUNDINGS = 25;
export const SAME_DELAY = 3;
/** A ripple of G bears on that of the residuals where it is at least this share as deep. */
const LEAST_IN_GAIN = 0.3;

/** A ripple of a source's residuals that neither the source nor the knots explain. */
export interface StrayRipple extends Ripple {
  /** The round trips that the cable at fault may have: one, or two where nothing decides. */
  readonly cables: readonly number[];
}

type DelayRange = readonly [shortest: number, longest: number];

/** Seeks the highest clear peak, of over `least`, in any of some ranges of delay. */
function rippleFinder(
  frequencies: Float64Array,
  values: Float64Array,
  least: number,
): (...ranges: DelayRange[]) => Ripple | undefined {
  const { x, y } = blockMeans(frequencies, values, SPECTRUM_POINTS);
  const { step, amplitudes } = delaySpectrum(x, y);
  const floor = median(thinned(amplitudes));
  const reach = SURROUNDINGS / (frequencies[frequencies.length - 1] - frequencies[0]);
  const between = (from: number, to: number): Float64Array =>
    amplitudes.subarray(Math.max(Math.ceil(from / step), 0), Math.ceil(to / step));
  const isClear = ({ amplitude, delay }: Ripple): boolean => {
    const around = median(between(delay - reach, delay + reach));
    return amplitude > Math.max(least, STANDS_OUT * around, STANDS_OUT * floor);
  };
  return (...ranges) =>
    ranges
      .filter(([from, to]) => from < to)
      .map(([from, to]) => strongestRipple({ step, amplitudes: between(0, to + reach) }, from, to))
      .filter(isClear)
      .sort((a, b) => b.amplitude - a.amplitude)[0];
}

/**
 * The ripples of over `least` kelvin in a source's residuals. Drift, calibration errors and
 * structure finer than the knots all ripple near 0, 1 or 2 times the source's own delay, so only a
 * peak elsewhere is stray, and points to a cable.
 */
export function residualRipples(
  measured: MeasurementFit,
  trace: number,
  least: number,
): { own?: Ripple; stray?: StrayRipple } {
  const { readings, sources: fit } = measured;
  const { frequencies, delay } = readings.sources[trace];
  const { kept } = fit.noise[trace];
  const cycle = 1 / (readings.band.stop - readings.band.start);
  const [own, width] = [delay + fit.problem.delay, SAME_DELAY * cycle];
  const knots = Math.max(fit.solution.space.spans.waves * cycle, width);
  const find = rippleFinder(masked(frequencies, kept), masked(fit.residuals[trace], kept), least);
  const beyond = Math.max(own + knots, 2 * own + width);
  const near = find([0, beyond]);
  const stray = find([knots, delay - knots], [own + knots, 2 * delay - width], [beyond, Infinity]);
  return {
    own: near && near.amplitude > (stray?.amplitude ?? 0) ? near : undefined,
    stray: stray && { ...stray, cables: cablesBehind(stray, measured, trace) },
  };
}

/**
 * The receiver's ΓL ripples Tout through S22 at its own delay, and through S12·S21·Γ at that plus
 * the source's. A G that was read through it holds the first ripple, and leaves only the second.
 */
function cablesBehind(
  { delay, amplitude }: Ripple,
  { readings: { band, sources }, sources: fit }: MeasurementFit,
  trace: number,
): number[] {
  const { frequencies, matched } = sources[trace];
  const width = SAME_DELAY / (band.stop - band.start);
  const behind = delay - sources[trace].delay - fit.problem.delay;
  if (behind < width) return [delay];
  const depth = amplitude / rms(masked(fit.problem.equations[trace].level, fit.noise[trace].kept));
  const find =
    matched && rippleFinder(frequencies, matched.gain.map(Math.log), LEAST_IN_GAIN * depth);
  if (find?.([behind - width, behind + width])) return [behind];
  return delay - behind < width ? [delay] : [delay, behind];
}
