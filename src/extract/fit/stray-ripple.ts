import { delaySpectrum, type Ripple, strongestRipple } from "../../numeric/delay-spectrum.js";
import { median } from "../../numeric/median.js";
import type { MeasurementFit } from "./fit-measurement.js";
import { masked, rms } from "./sums.js";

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

/** The highest clear peak in any of these ranges of delay. */
function clearRipple(
  frequencies: Float64Array,
  values: Float64Array,
  ranges: readonly (readonly [number, number])[],
): Ripple | undefined {
  const reach = SURROUNDINGS / (frequencies[frequencies.length - 1] - frequencies[0]);
  const spectrum = delaySpectrum(frequencies, values);
  const around = (delay: number): number =>
    median(spectrum.amplitudes.filter((_, bin) => Math.abs(bin * spectrum.step - delay) < reach));
  return ranges
    .map(([shortest, longest]) => strongestRipple(spectrum, shortest, longest))
    .filter(
      ({ amplitude, delay, floor }) => amplitude > STANDS_OUT * Math.max(around(delay), floor),
    )
    .sort((a, b) => b.amplitude - a.amplitude)[0];
}

/**
 * Drift, calibration errors and structure finer than the knots all ripple near 0, 1 or 2 times the
 * source's own delay, so only a peak elsewhere points to a cable.
 */
export function strayRipple(
  { readings: { band, sources }, sources: fit }: MeasurementFit,
  trace: number,
): StrayRipple | undefined {
  const { frequencies, matched, delay } = sources[trace];
  const { kept } = fit.noise[trace];
  const cycle = 1 / (band.stop - band.start);
  const own = delay + fit.problem.delay;
  const knots = Math.max(fit.solution.space.spans.waves, SAME_DELAY) * cycle;
  const ripple = clearRipple(masked(frequencies, kept), masked(fit.residuals[trace], kept), [
    [knots, own - knots],
    [own + knots, 2 * own - SAME_DELAY * cycle],
    [Math.max(own + knots, 2 * own + SAME_DELAY * cycle), Infinity],
  ]);
  if (!ripple) return undefined;

  // The receiver's ΓL ripples Tout through S22 at its own delay, and through S12·S21·Γ at that plus
  // the source's. A G that was read through it holds the first ripple, and leaves only the second.
  const behind = ripple.delay - own;
  if (behind < SAME_DELAY * cycle) return { ...ripple, cables: [ripple.delay] };
  const range = [behind - SAME_DELAY * cycle, behind + SAME_DELAY * cycle] as const;
  const inGain = matched && clearRipple(frequencies, matched.gain.map(Math.log), [range]);
  const depth = ripple.amplitude / rms(masked(fit.problem.equations[trace].level, kept));
  if (inGain && inGain.amplitude > LEAST_IN_GAIN * depth) return { ...ripple, cables: [behind] };
  return { ...ripple, cables: own < SAME_DELAY * cycle ? [ripple.delay] : [ripple.delay, behind] };
}
