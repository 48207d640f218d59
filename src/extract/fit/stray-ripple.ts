/** Ripples in the residuals that neither the source nor the knots explain, and the cable behind them. */

import { blockMeans } from "../../numeric/block-means.js";
import { delaySpectrum, type Ripple, strongestRipple } from "../../numeric/delay-spectrum.js";
import { formatSi } from "../../numeric/format-si.js";
import { median } from "../../numeric/median.js";
import { masked, mean, rms } from "../../numeric/sums.js";
import { SIGNIFICANT, SPECTRUM_POINTS } from "../ripple-window.js";
import type { Fit } from "./refine.js";

/** In cycles across the band: how far a peak's surroundings reach, and how exact a delay is. */
const [SURROUNDINGS, SAME_DELAY] = [25, 3];
/** A ripple of G bears on that of the residuals where it is at least this fraction as deep. */
const MIN_IN_GAIN = 0.3;

export interface StrayRipple extends Ripple {
  /** The source that shows it. */
  readonly name: string;
  /** The round trips that the cable at fault may have: one, or two where nothing decides. */
  readonly cables: readonly number[];
}

type DelayRange = readonly [shortest: number, longest: number];

/** The highest peak in any of some ranges of delay that is over `least`, and stands out of its surroundings. */
function clearRipple(
  frequencies: Float64Array,
  values: Float64Array,
  least: number,
  ranges: readonly DelayRange[],
): Ripple | undefined {
  const { x, y } = blockMeans(frequencies, values, SPECTRUM_POINTS);
  const { step, amplitudes } = delaySpectrum(x, y);
  const floor = median(amplitudes);
  const reach = SURROUNDINGS / (frequencies[frequencies.length - 1] - frequencies[0]);
  const between = (from: number, to: number): Float64Array =>
    amplitudes.subarray(Math.max(Math.ceil(from / step), 0), Math.ceil(to / step));
  const isClear = ({ amplitude, delay }: Ripple): boolean =>
    amplitude >
    Math.max(
      least,
      SIGNIFICANT * median(between(delay - reach, delay + reach)),
      SIGNIFICANT * floor,
    );
  return ranges
    .filter(([from, to]) => from < to)
    .map(([from, to]) => strongestRipple({ step, amplitudes: between(0, to + reach) }, from, to))
    .filter(isClear)
    .sort((a, b) => b.amplitude - a.amplitude)[0];
}

/**
 * A ripple of over `least` kelvin. Drift, calibration errors and structure finer than the knots all
 * ripple near 0, 1 or 2 times the source's own delay, so only a peak elsewhere points to a cable.
 */
export function strayRipple(
  fit: Fit,
  trace: number,
  kept: Uint8Array,
  least: number,
): StrayRipple | undefined {
  const { readings, spans } = fit.problem;
  const { name, frequencies, delay, gain } = readings.traces[trace];
  const cycle = 1 / (readings.band.stop - readings.band.start);
  const [own, width] = [delay + fit.problem.delay, SAME_DELAY * cycle];
  const knots = Math.max(spans.waves * cycle, width);
  const ripple = clearRipple(
    masked(frequencies, kept),
    masked(fit.equations[trace].residuals, kept),
    least,
    [
      [knots, delay - knots],
      [own + knots, 2 * delay - width],
      [Math.max(own + knots, 2 * own + width), Infinity],
    ],
  );
  if (!ripple) return undefined;

  // ΓL ripples Tout through S22 at its own delay, and through S12·S21·Γ at that plus the source's.
  // A G that was read through it holds the first ripple, and leaves only the second.
  const behind = ripple.delay - own;
  if (behind < width) return { ...ripple, name, cables: [ripple.delay] };
  const depth = ripple.amplitude / rms(masked(fit.noise[trace].level, kept));
  if (
    gain &&
    clearRipple(frequencies, gain.map(Math.log), MIN_IN_GAIN * depth, [
      [behind - width, behind + width],
    ])
  ) {
    return { ...ripple, name, cables: [behind] };
  }
  return { ...ripple, name, cables: own < width ? [ripple.delay] : [ripple.delay, behind] };
}

export const listOf = (names: readonly string[]): string =>
  new Intl.ListFormat("en-GB").format(names);

export const upTo = (kelvin: readonly number[]): string =>
  `${kelvin.length > 1 ? "up to " : ""}${formatSi(Math.max(...kelvin), "K", 2)}`;

/** Names the round trip that explains the most sources' ripples, then goes on with the rest. */
export function cableWarnings(ripples: readonly StrayRipple[], bandwidth: number): string[] {
  if (ripples.length === 0) return [];
  const near = (delay: number) => (other: number) =>
    Math.abs(other - delay) < SAME_DELAY / bandwidth;
  const showing = (delay: number): StrayRipple[] =>
    ripples.filter(({ cables }) => cables.some(near(delay)));
  const candidates = ripples.flatMap(({ cables }) => cables);
  const best = candidates.reduce((a, b) => (showing(b).length > showing(a).length ? b : a));
  const group = showing(best);
  const rival = candidates.find(
    (delay) => !near(best)(delay) && group.every((ripple) => showing(delay).includes(ripple)),
  );
  const seconds = (delay: number): string => formatSi(mean(candidates.filter(near(delay))), "s", 2);
  const other = rival ? `, or of ${seconds(rival)} if the ripple rides on the source's own` : "";
  return [
    `The residuals of ${listOf(group.map(({ name }) => name))} ripple by ${upTo(group.map(({ amplitude }) => amplitude))}; look for a mismatch at both ends of a cable with a round trip of about ${seconds(best)}${other}.`,
    ...cableWarnings(
      ripples.filter((ripple) => !group.includes(ripple)),
      bandwidth,
    ),
  ];
}
