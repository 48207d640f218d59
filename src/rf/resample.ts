import { InputError } from "../errors.js";
import { arg, conj, mul, polar } from "../numeric/complex.js";
import { type ComplexArray, complexArrayOf, complexAt } from "../numeric/complex-array.js";
import { formatSi } from "../numeric/format-si.js";
import { interpolate } from "../numeric/interpolate.js";
import type { OnePort } from "./network.js";

/** Files round their frequencies, so a grid may miss another's end by this share. */
export const END_TOLERANCE = 1e-9;

export function describeRange(frequencies: Float64Array): string {
  return `${formatSi(frequencies[0], "Hz", 10)} to ${formatSi(frequencies[frequencies.length - 1], "Hz", 10)}`;
}

/** Refuses to extrapolate. `what` names the data, such as "the noise block". */
export function requireCoverage(
  known: Float64Array,
  wanted: Float64Array,
  what: string,
  file?: string,
): void {
  const reachesDown = known[0] <= wanted[0] * (1 + END_TOLERANCE);
  const reachesUp = known[known.length - 1] >= wanted[wanted.length - 1] * (1 - END_TOLERANCE);
  if (reachesDown && reachesUp) return;
  throw new InputError(
    `${what} covers ${describeRange(known)}, but ${describeRange(wanted)} is needed; narrow the sweep, or give data that covers it`,
    { file },
  );
}

/** The mean group delay in seconds, with each step weighted by its magnitude. */
export function meanDelay(frequencies: Float64Array, values: ComplexArray): number {
  let turned = 0;
  let spanned = 0;
  for (let index = 1; index < frequencies.length; index++) {
    const step = mul(complexAt(values, index), conj(complexAt(values, index - 1)));
    const weight = Math.hypot(step.re, step.im);
    turned += weight * arg(step);
    spanned += weight * (frequencies[index] - frequencies[index - 1]);
  }
  return spanned > 0 ? -turned / spanned / (2 * Math.PI) : 0;
}

function delayed(frequencies: Float64Array, values: ComplexArray, delay: number): ComplexArray {
  return complexArrayOf(frequencies.length, (index) =>
    mul(complexAt(values, index), polar(1, -2 * Math.PI * frequencies[index] * delay)),
  );
}

/** Interpolates an S-parameter with its delay taken out, so that its magnitude survives. */
export function resampleComplex(
  from: Float64Array,
  values: ComplexArray,
  to: Float64Array,
): ComplexArray {
  const delay = meanDelay(from, values);
  const slow = delayed(from, values, -delay);
  return delayed(
    to,
    { re: interpolate(from, slow.re, to), im: interpolate(from, slow.im, to) },
    delay,
  );
}

/** Whether two grids have the same frequencies, to their rounding. */
export function isSameGrid(a: Float64Array, b: Float64Array): boolean {
  if (a === b) return true;
  if (a.length !== b.length) return false;
  for (let index = 0; index < a.length; index++) {
    if (Math.abs(a[index] - b[index]) > END_TOLERANCE * a[index]) return false;
  }
  return true;
}

/** A reflection on a grid inside its own. One that is on that grid already is not copied. */
export function resampleReflection({ frequencies, s11 }: OnePort, to: Float64Array): ComplexArray {
  return isSameGrid(frequencies, to) ? s11 : resampleComplex(frequencies, s11, to);
}
