import { delaySpectrum, strongestRipple } from "../../numeric/delay-spectrum.js";
import { formatSi } from "../../numeric/format-si.js";
import { median } from "../../numeric/median.js";
import { meanDelay } from "../../rf/resample.js";
import type { SourceView } from "../types.js";
import type { MeasurementFit } from "./fit-measurement.js";
import type { FitSource } from "./readings.js";
import { masked, mean, rms } from "./sums.js";
import type { Fit } from "./types.js";

/** A ripple is a peak this many times the spectrum around it, and above white noise's highest. */
const STANDS_OUT = 5;
/** In cycles across the band: the slowest ripple, and how far "around it" reaches. */
const SLOWEST = 1.5;
const SURROUNDINGS = 25;
/** Residuals hold structure where they are alike over more than this share of the readings. */
const LEAST_CORRELATION_LENGTH = 0.01;
/** Structure below this share of the readings is not worth a warning. */
const NEGLIGIBLE = 2e-4;
/** More outliers than this share deserve a warning rather than a note. */
const MANY_OUTLIERS = 0.02;

const kelvin = (value: number): string => formatSi(value, "K", 2);
const seconds = (value: number): string => formatSi(value, "s", 3);

export interface SourceReport {
  readonly view: SourceView;
  readonly notes: readonly string[];
  readonly warnings: readonly string[];
}

export function describeSource(
  { readings, sources: fit }: MeasurementFit,
  trace: number,
): SourceReport {
  const { name, frequencies, usable } = readings.sources[trace];
  const { kept, white, misfit } = fit.noise[trace];
  const { level } = fit.problem.equations[trace];
  const residuals = masked(fit.residuals[trace], kept);
  const size = rms(residuals);
  const matters = size > NEGLIGIBLE * rms(masked(level, kept));
  const ripple = matters ? strayRipple(masked(frequencies, kept), residuals) : undefined;
  const hasStructure = matters && misfit > LEAST_CORRELATION_LENGTH * residuals.length * size ** 2;

  const rejected = Array.from(kept.keys()).filter((index) => !kept[index]);
  const outliers = rejected.filter((index) => usable[index]).length;
  const isMany = outliers > MANY_OUTLIERS * kept.length;
  const leftOut = `${outliers} of the readings of ${name} stood out and were left out`;
  const scatter = `The residuals of ${name} are ${kelvin(size)} rms, where its noise is ${kelvin(Math.sqrt(mean(masked(white, kept))))}`;
  const warnings = isMany ? [`${leftOut}; look for interference, and exclude its band.`] : [];
  if (ripple) {
    warnings.push(
      `The residuals of ${name} ripple by ${kelvin(ripple.amplitude)} at a delay of ${seconds(ripple.delay)}; ${causeOfRipple(ripple.delay, readings.sources[trace], fit)}.`,
    );
  } else if (hasStructure) {
    warnings.push(
      `${scatter}, and hold structure; check its temperature, its reflection and the gain's drift, or add sources of other lengths.`,
    );
  }
  return {
    view: {
      name,
      frequencies,
      tns: level,
      residuals: fit.residuals[trace],
      rejected,
      strayDelay: ripple?.delay,
    },
    notes: [`${scatter}.`, ...(outliers > 0 && !isMany ? [`${leftOut}.`] : [])],
    warnings,
  };
}

function strayRipple(
  frequencies: Float64Array,
  residuals: Float64Array,
): { delay: number; amplitude: number } | undefined {
  const cycle = 1 / (frequencies[frequencies.length - 1] - frequencies[0]);
  const spectrum = delaySpectrum(frequencies, residuals);
  const ripple = strongestRipple(spectrum, SLOWEST * cycle);
  const around = spectrum.amplitudes.filter(
    (_, bin) => Math.abs(bin * spectrum.step - ripple.delay) < SURROUNDINGS * cycle,
  );
  const floor = Math.max(median(around), ripple.floor);
  return ripple.amplitude > STANDS_OUT * floor ? ripple : undefined;
}

/** A mismatch behind the amplifier acts on the reflected noise too, which adds the source's delay. */
function causeOfRipple(delay: number, source: FitSource, { problem, solution }: Fit): string {
  const advice = "look for a mismatch at both ends of a cable with that round trip";
  if (!source.telling) return advice;
  const own = Math.abs(meanDelay(source.frequencies, source.reflection)) + problem.delay;
  const { band, spans } = solution.space;
  const reach = spans.waves / (band.stop - band.start);
  const riding =
    delay > own + reach
      ? `, or with ${seconds(delay - own)} if the ripple rides on the source's own`
      : "";
  const finer =
    delay < own + 2 * reach
      ? ", unless the amplifier has finer structure than the sources resolve, which more and longer lines would"
      : "";
  return advice + riding + finer;
}
