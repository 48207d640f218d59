import { type ComplexArray, complexArray } from "../numeric/complex-array.js";

/** size·exp(j·radiansPerHertz·f) at each frequency. */
export function phasors(
  frequencies: Float64Array,
  size: number,
  radiansPerHertz: number,
): ComplexArray {
  const values = complexArray(frequencies.length);
  for (let index = 0; index < frequencies.length; index++) {
    values.re[index] = size * Math.cos(radiansPerHertz * frequencies[index]);
    values.im[index] = size * Math.sin(radiansPerHertz * frequencies[index]);
  }
  return values;
}
