import type { ComplexArray } from "../numeric/complex-array.js";
import { interpolateCubic } from "../numeric/interpolate-cubic.js";
import type { Measurement } from "../rf/measurement.js";
import { isSameGrid, resampleReflection } from "../rf/resample.js";

/** A matched result with over this share of a source's points is not coarse: its noise shows as noise. */
export const DENSE_SHARE = 0.75;

/** What was measured of the amplifier alone, on one grid. */
export interface AlignedAmplifier {
  readonly s11: ComplexArray;
  /** G as a power ratio and Ta in kelvin, where the measurement has a matched result. */
  readonly matched?: { readonly gain: Float64Array; readonly ta: Float64Array };
}

/** S11, G and Ta at frequencies in the shared range. What is on that grid already is not copied. */
export function alignAmplifier(
  { sParameters, matched }: Measurement,
  frequencies: Float64Array,
): AlignedAmplifier {
  const s11 = resampleReflection(sParameters, frequencies);
  if (!matched || isSameGrid(matched.frequencies, frequencies)) return { s11, matched };
  const onGrid = (values: Float64Array): Float64Array =>
    interpolateCubic(matched.frequencies, values, frequencies);
  // Through its logarithm, a gain stays positive where it rolls off steeply.
  const gain = onGrid(matched.gain.map(Math.log)).map(Math.exp);
  return { s11, matched: { gain, ta: onGrid(matched.ta) } };
}
