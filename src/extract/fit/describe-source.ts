import { formatSi } from "../../numeric/format-si.js";
import { masked, mean, rms } from "../../numeric/sums.js";
import type { SourceView } from "../types.js";
import type { MeasurementFit } from "./fit-measurement.js";
import { residualRipples, type StrayRipple } from "./residual-ripples.js";

/** Residuals hold structure where they are alike over more than this share of the readings. */
const LEAST_CORRELATION_LENGTH = 0.01;
/** A ripple or other structure below this share of the readings is not worth a warning. */
const NEGLIGIBLE = 1e-3;
/** Nor is a ripple below this share of the residuals. */
const LEAST_RIPPLE = 0.07;
/** More outliers than this share deserve a warning rather than a note. */
const MANY_OUTLIERS = 0.02;

const kelvin = (value: number): string => formatSi(value, "K", 2);
const seconds = (value: number): string => formatSi(value, "s", 3);

export interface SourceReport {
  readonly view: SourceView;
  readonly notes: readonly string[];
  readonly warnings: readonly string[];
  readonly ripple?: StrayRipple;
  /** The rms, in kelvin, of what neither that ripple nor noise explains, where it matters. */
  readonly structure?: number;
}

export function describeSource(fit: MeasurementFit, trace: number): SourceReport {
  const { name, frequencies, usable, delay, steadied } = fit.readings.sources[trace];
  const { kept, white, misfit } = fit.sources.noise[trace];
  const { level } = fit.sources.problem.equations[trace];
  const residuals = fit.sources.residuals[trace];
  const size = rms(masked(residuals, kept));
  const noise = Math.sqrt(mean(masked(white, kept)));
  const least = NEGLIGIBLE * rms(masked(level, kept));

  const { own, stray: ripple } = residualRipples(fit, trace, Math.max(least, LEAST_RIPPLE * size));
  const rippleVariance = (ripple?.amplitude ?? 0) ** 2 / 2;
  const structure = Math.sqrt(size ** 2 - noise ** 2 - rippleVariance);
  const rejected: number[] = [];
  for (let at = kept.indexOf(0); at >= 0; at = kept.indexOf(0, at + 1)) rejected.push(at);
  const isAlike = misfit > LEAST_CORRELATION_LENGTH * (kept.length - rejected.length) * size ** 2;
  const hasStructure = structure > least && (isAlike || own !== undefined);

  const outliers = rejected.filter((index) => usable[index]).length;
  const isMany = outliers > MANY_OUTLIERS * kept.length;
  const leftOut = `${outliers} of the readings of ${name} stood out and were left out`;
  const notes = [
    `The residuals of ${name} are ${kelvin(size)} rms, where its noise is ${kelvin(noise)}.`,
  ];
  if (outliers > 0 && !isMany) notes.push(`${leftOut}.`);
  if (ripple) {
    notes.push(
      `The residuals of ${name} ripple at a delay of ${seconds(ripple.delay)}, which may include the ${seconds(delay + fit.sources.problem.delay)} of the source and the amplifier.`,
    );
  }
  if (steadied) {
    notes.push(
      `The magnitude of the reflection of ${name} was smoothed: it ripples as an error of the VNA's calibration makes it, and its noise does not bear that ripple out.`,
    );
  }
  return {
    view: { name, frequencies, tns: level, residuals, rejected, strayDelay: ripple?.delay },
    notes,
    warnings: isMany ? [`${leftOut}; look for interference, and exclude its band.`] : [],
    ripple,
    structure: hasStructure ? structure : undefined,
  };
}
