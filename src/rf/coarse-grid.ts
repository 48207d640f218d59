import { abs2, sub } from "../numeric/complex.js";
import { type ComplexArray, complexAt } from "../numeric/complex-array.js";
import { formatSi } from "../numeric/format-si.js";
import { delayed, meanDelay } from "./delay.js";

/** A reflection of less rms than this may be all noise, whose phase nothing can follow. */
const LEAST_REFLECTION = 0.1;
/** With the delay taken out, the rms change in one step may be this share of the rms value. */
const MAX_CHANGE = 0.75;
/** A phase that rises by this many turns a step is one that falls by over half a turn. */
const MAX_RISE = 0.125;

/** The clause that asks for a grid with four points in each turn of this delay. */
export function tooCoarse(frequencies: Float64Array, delay: number): string {
  return `the reflection's ${frequencies.length} points are too few to follow its phase; measure it in steps of ${formatSi(1 / (4 * delay), "Hz", 2)} or less`;
}

/** Why a reflection cannot be interpolated between its points, or undefined where it can. */
export function coarseGridFault(
  frequencies: Float64Array,
  values: ComplexArray,
): string | undefined {
  const steps = frequencies.length - 1;
  const step = (frequencies[steps] - frequencies[0]) / steps;
  const delay = meanDelay(frequencies, values);
  const slow = delayed(frequencies, values, -delay);
  let size = 0;
  let change = 0;
  for (let index = 0; index < steps; index++) {
    const [below, above] = [complexAt(slow, index), complexAt(slow, index + 1)];
    size += (abs2(below) + abs2(above)) / 2;
    change += abs2(sub(above, below));
  }
  if (size <= steps * LEAST_REFLECTION ** 2) return undefined;
  if (-delay * step > MAX_RISE) return tooCoarse(frequencies, delay + 1 / step);
  return change > MAX_CHANGE ** 2 * size ? tooCoarse(frequencies, 1 / step) : undefined;
}
