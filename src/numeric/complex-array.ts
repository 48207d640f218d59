import { type Complex, complex } from "./complex.js";

/** Complex numbers stored as two arrays of one length, for loops that must be fast. */
export interface ComplexArray {
  readonly re: Float64Array;
  readonly im: Float64Array;
}

export function complexArray(length: number): ComplexArray {
  return { re: new Float64Array(length), im: new Float64Array(length) };
}

export function complexAt(array: ComplexArray, index: number): Complex {
  return complex(array.re[index], array.im[index]);
}

export function setComplex(array: ComplexArray, index: number, value: Complex): void {
  array.re[index] = value.re;
  array.im[index] = value.im;
}

export function complexArrayOf(length: number, valueAt: (index: number) => Complex): ComplexArray {
  const array = complexArray(length);
  for (let index = 0; index < length; index++) setComplex(array, index, valueAt(index));
  return array;
}
