import { atPlace, InputError } from "../errors.js";
import { blockMeans } from "../numeric/block-means.js";
import { delaySpectrum, strongestRipple } from "../numeric/delay-spectrum.js";
import { formatSi } from "../numeric/format-si.js";
import { median } from "../numeric/median.js";
import type { Measurement, Source } from "../rf/measurement.js";
import { isSameGrid, tooCoarse } from "../rf/resample.js";
import { type AlignedSource, alignSource } from "./align-source.js";
import { isTee, usualReflection } from "./paper/line-equations.js";
import {
  keptReadings,
  type RippleWindow,
  rippleWindow,
  SIGNIFICANT,
  SLOWEST_CYCLES,
  SPECTRUM_POINTS,
  spanOf,
} from "./ripple-window.js";
import type { ExtractOptions } from "./types.js";

/** A source that reflects less makes too little ripple to be judged by it. */
const MIN_REFLECTION = 0.3;
/** A ripple of less than this fraction of the readings is no sign of a mix-up. */
const MIN_RIPPLE = 0.03;
/**
 * A stray ripple counts where it is this many times the one that the reflection explains, which may
 * be its harmonic. Where G is unknown, the gain's own ripple is in the readings too.
 */
const DOMINANT = { withGain: 1.3, withoutGain: 4 };

/**
 * A warning for each source whose noise ripples at a delay that its reflection cannot explain.
 * It throws InputError where the cause is a reflection on too coarse a grid.
 */
export function rippleWarnings(measurement: Measurement, options: ExtractOptions): string[] {
  return measurement.sources.flatMap((source) => {
    const aligned = alignSource(measurement, source, options);
    if (!(usualReflection(aligned) >= MIN_REFLECTION)) return [];
    const message = delayMismatch(source, aligned);
    return message ? [atPlace(message, { file: source.reflection.file })] : [];
  });
}

function delayMismatch(source: Source, aligned: AlignedSource): string | undefined {
  const window = rippleWindow(aligned);
  const { own } = window;
  const stray = strayDelay(aligned, isTee(aligned) ? teeWindows(aligned) : [window]);
  const { name, reflection, noise } = source;
  const found = (delay: number): string =>
    `the noise of ${name}${noise.file ? ` (${noise.file})` : ""} ripples at a delay of ${formatSi(delay, "s", 3)}`;
  const step = spanOf(reflection.frequencies) / (reflection.frequencies.length - 1);
  if (
    stray !== undefined &&
    stray * step > 0.5 &&
    !isSameGrid(reflection.frequencies, noise.frequencies)
  ) {
    throw new InputError(`${found(stray)}, so ${tooCoarse(reflection.frequencies, stray)}`, {
      file: reflection.file,
    });
  }
  if (stray !== undefined) {
    return `${found(stray)}, but its reflection has a round trip of ${formatSi(own, "s", 3)}; check that both files are of the same line.`;
  }
  if (own * spanOf(aligned.frequencies) > -1) return undefined;
  return `the phase of ${name} rises with frequency, as no line's does; check that the sweep is fine enough to follow it, and that the angles have the right sign.`;
}

/** A tee has no one delay: Γ ripples with the line and the stub together, and |Γ|² with the stub. */
function teeWindows(source: AlignedSource): RippleWindow[] {
  const { re, im } = source.reflection;
  return [re, re.map((real, index) => real * real + im[index] * im[index])].map((values) => {
    const { x, y } = blockMeans(source.frequencies, values, SPECTRUM_POINTS);
    return rippleWindow(source, strongestRipple(delaySpectrum(x, y)).delay);
  });
}

/** The delay of a ripple that dwarfs all that the readings hold within the windows. */
function strayDelay(source: AlignedSource, windows: readonly RippleWindow[]): number | undefined {
  const { power, matched, frequencies } = source;
  // Not Tns: equation (4) would bring in a ripple at the reflection's delay, right or wrong.
  const readings = matched ? power.map((value, index) => value / matched.gain[index]) : power;
  const kept = keptReadings(source, readings);
  const { x, y } = blockMeans(kept.frequencies, kept.values, SPECTRUM_POINTS);
  const spectrum = delaySpectrum(x, y);
  const slowest = SLOWEST_CYCLES / spanOf(frequencies);
  const { delay, amplitude, floor } = strongestRipple(spectrum, slowest);
  const explained = spectrum.amplitudes.reduce((most, value, bin) => {
    const at = bin * spectrum.step;
    const within = windows.some(({ shortest, longest }) => at >= shortest && at <= longest);
    return within ? Math.max(most, value) : most;
  }, 0);
  const usual = median(y.map(Math.abs));
  const dominant = matched ? DOMINANT.withGain : DOMINANT.withoutGain;
  const least = Math.max(dominant * explained, SIGNIFICANT * floor, MIN_RIPPLE * usual);
  return amplitude > least ? delay : undefined;
}
