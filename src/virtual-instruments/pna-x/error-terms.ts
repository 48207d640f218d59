import { add, type Complex, div, mul, ONE, scale, sub } from "../../numeric/complex.js";

/** The three-term model of one port, at one frequency. */
export interface ErrorTerms {
  readonly directivity: Complex;
  readonly sourceMatch: Complex;
  readonly tracking: Complex;
}

/** Something of each calibration standard. */
export interface Standards<T> {
  readonly open: T;
  readonly short: T;
  readonly load: T;
}

/** What a port with these errors reads for a true reflection. */
export function distort(
  { directivity, sourceMatch, tracking }: ErrorTerms,
  gamma: Complex,
): Complex {
  return add(directivity, div(mul(tracking, gamma), sub(ONE, mul(sourceMatch, gamma))));
}

/** The inverse of `distort`. */
export function correct({ directivity, sourceMatch, tracking }: ErrorTerms, raw: Complex): Complex {
  const echo = sub(raw, directivity);
  return div(echo, add(tracking, mul(sourceMatch, echo)));
}

/** The error terms from readings of standards that are taken to be +1, −1 and 0. */
export function calibrate(readings: Standards<Complex>): ErrorTerms {
  const open = sub(readings.open, readings.load);
  const short = sub(readings.short, readings.load);
  const apart = sub(open, short);
  return {
    directivity: readings.load,
    sourceMatch: div(add(open, short), apart),
    tracking: div(scale(mul(open, short), -2), apart),
  };
}
