import { wrapAngle } from "../numeric/angle.js";
import { abs, arg, type Complex, conj, mul, polar } from "../numeric/complex.js";
import { type ComplexArray, complexArrayOf, complexAt } from "../numeric/complex-array.js";

/**
 * The mean group delay in seconds, with each step weighted by its magnitude. On an uneven grid the
 * fine steps go first, and tell how many whole turns the coarse ones hide.
 */
export function meanDelay(frequencies: Float64Array, values: ComplexArray): number {
  const steps = frequencies.slice(1);
  const [turns, weights] = [new Float64Array(steps.length), new Float64Array(steps.length)];
  for (let index = 0; index < steps.length; index++) {
    const step = change(values, index);
    steps[index] -= frequencies[index];
    turns[index] = arg(step);
    weights[index] = abs(step);
  }
  const sorted = steps.slice().sort();
  let delay = 0;
  for (let limit = 1.5 * sorted[sorted.length >> 2]; limit > 0; limit *= 2) {
    let turned = 0;
    let spanned = 0;
    for (let index = 0; index < steps.length; index++) {
      if (steps[index] > limit) continue;
      turned += weights[index] * wrapAngle(turns[index] + 2 * Math.PI * steps[index] * delay);
      spanned += weights[index] * steps[index];
    }
    if (spanned > 0) delay -= turned / spanned / (2 * Math.PI);
    if (limit >= sorted[sorted.length - 1]) break;
  }
  return delay;
}

function change(values: ComplexArray, index: number): Complex {
  return mul(complexAt(values, index + 1), conj(complexAt(values, index)));
}

/** The values with this much more delay. */
export function delayed(
  frequencies: Float64Array,
  values: ComplexArray,
  delay: number,
): ComplexArray {
  return complexArrayOf(frequencies.length, (index) =>
    mul(complexAt(values, index), polar(1, -2 * Math.PI * frequencies[index] * delay)),
  );
}
