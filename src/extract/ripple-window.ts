import { type DelaySpectrum, delaySpectrum } from "../numeric/delay-spectrum.js";
import { finite } from "../numeric/sums.js";
import { meanDelay } from "../rf/delay.js";
import type { AlignedSource } from "./align-source.js";

/** A slower ripple, in cycles over the band, cannot be told from the amplifier's own curves. */
export const SLOWEST_CYCLES = 2.5;
/** A peak this many times the spectrum's floor is not noise. */
export const SIGNIFICANT = 5;
/** To seek a stray ripple, a finer sweep is averaged down to this, which still shows thousands of cycles. */
export const SPECTRUM_POINTS = 16_001;

/** The delays, in seconds, at which a source's reflection can make the noise ripple. */
export interface RippleWindow {
  /** The round trip in the source alone. */
  readonly own: number;
  readonly shortest: number;
  readonly longest: number;
}

export function spanOf(frequencies: Float64Array): number {
  return frequencies[frequencies.length - 1] - frequencies[0];
}

/** The ripple follows φs + φc, and φc turns about as fast as the phase of S11 does. */
export function rippleWindow(
  { frequencies, reflection, s11 }: AlignedSource,
  own = meanDelay(frequencies, reflection),
): RippleWindow {
  const size = Math.abs(own);
  const margin = 1.5 * Math.abs(meanDelay(frequencies, s11)) + 2 / spanOf(frequencies) + 0.1 * size;
  return { own, shortest: size - margin, longest: size + margin };
}

/** Values on a source's grid, without those that are excluded or missing. */
export function keptReadings(
  source: AlignedSource,
  values: Float64Array,
): { readonly frequencies: Float64Array; readonly values: Float64Array } {
  if (source.excluded.length === 0 && finite(values) === values)
    return { frequencies: source.frequencies, values };
  const excluded = new Set(source.excluded);
  const kept = (_: number, index: number): boolean =>
    !excluded.has(index) && Number.isFinite(values[index]);
  return { frequencies: source.frequencies.filter(kept), values: values.filter(kept) };
}

export function keptSpectrum(source: AlignedSource, values: Float64Array): DelaySpectrum {
  const kept = keptReadings(source, values);
  return delaySpectrum(kept.frequencies, kept.values);
}
