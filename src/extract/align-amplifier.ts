import type { ComplexArray } from "../numeric/complex-array.js";
import { interpolate } from "../numeric/interpolate.js";
import type { Measurement } from "../rf/measurement.js";
import { isSameGrid, resampleReflection } from "../rf/resample.js";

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
  const gain = interpolate(matched.frequencies, matched.gain, frequencies);
  return { s11, matched: { gain, ta: interpolate(matched.frequencies, matched.ta, frequencies) } };
}
