import { add, type Complex, conj, div, mul, ONE, polar, ZERO } from "../numeric/complex.js";
import {
  type ComplexArray,
  complexArray,
  complexAt,
  setComplex,
} from "../numeric/complex-array.js";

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
  const { a, b } = junction;
  const seen = complexArray(behind.re.length);
  for (let index = 0; index < seen.re.length; index++) {
    const gamma = complexAt(behind, index);
    setComplex(seen, index, div(add(mul(a, gamma), b), add(mul(conj(b), gamma), conj(a))));
  }
  return seen;
}
