import { add, type Complex, conj, mul, ONE, polar, ZERO } from "../numeric/complex.js";
import { type ComplexArray, complexArray } from "../numeric/complex-array.js";

/** A lossless two-port. A reflection Γ behind it looks like (a·Γ + b)/(b*·Γ + a*). */
export interface Junction {
  readonly a: Complex;
  readonly b: Complex;
}

export const SEAMLESS: Junction = { a: ONE, b: ZERO };

/** A discontinuity of no length, which has this reflection when a matched load is behind it. */
export const step = (reflection: Complex): Junction => ({ a: ONE, b: reflection });

/** Turns a reflection by this angle. */
export const rotation = (radians: number): Junction => ({ a: polar(1, radians / 2), b: ZERO });

export function join(front: Junction, back: Junction): Junction {
  if (front === SEAMLESS) return back;
  if (back === SEAMLESS) return front;
  return {
    a: add(mul(front.a, back.a), mul(front.b, conj(back.b))),
    b: add(mul(front.a, back.b), mul(front.b, conj(back.a))),
  };
}

export function seenThrough(junction: Junction, behind: ComplexArray): ComplexArray {
  if (junction === SEAMLESS) return behind;
  const seen = complexArray(behind.re.length);
  const { re: aRe, im: aIm } = junction.a;
  const { re: bRe, im: bIm } = junction.b;
  const { re, im } = behind;
  const { re: seenRe, im: seenIm } = seen;
  for (let index = 0; index < re.length; index++) {
    const topRe = aRe * re[index] - aIm * im[index] + bRe;
    const topIm = aRe * im[index] + aIm * re[index] + bIm;
    const bottomRe = bRe * re[index] + bIm * im[index] + aRe;
    const bottomIm = bRe * im[index] - bIm * re[index] - aIm;
    const perSize = 1 / (bottomRe * bottomRe + bottomIm * bottomIm);
    seenRe[index] = (topRe * bottomRe + topIm * bottomIm) * perSize;
    seenIm[index] = (topIm * bottomRe - topRe * bottomIm) * perSize;
  }
  return seen;
}
