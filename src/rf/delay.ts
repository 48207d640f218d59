import { angleOf, wrapAngle } from "../numeric/angle.js";
import { type ComplexArray, phasors, turn } from "../numeric/complex-array.js";
import { ofRank } from "../numeric/median.js";

/**
 * The mean group delay in seconds, with each step weighted by its magnitude. On an uneven grid the
 * fine steps go first, and tell how many whole turns the coarse ones hide.
 */
export function meanDelay(frequencies: Float64Array, values: ComplexArray): number {
  const steps = frequencies.slice(1);
  const [turns, weights] = [new Float64Array(steps.length), new Float64Array(steps.length)];
  const { re, im } = values;
  let longest = 0;
  for (let index = 0; index < steps.length; index++) {
    const along = re[index + 1] * re[index] + im[index + 1] * im[index];
    const across = im[index + 1] * re[index] - re[index + 1] * im[index];
    steps[index] -= frequencies[index];
    turns[index] = angleOf(across, along);
    weights[index] = Math.sqrt(along * along + across * across);
    longest = Math.max(longest, steps[index]);
  }
  let delay = 0;
  for (let limit = 1.5 * ofRank(steps, steps.length >> 2); limit > 0; limit *= 2) {
    let turned = 0;
    let spanned = 0;
    for (let index = 0; index < steps.length; index++) {
      if (steps[index] > limit) continue;
      turned += weights[index] * wrapAngle(turns[index] + 2 * Math.PI * steps[index] * delay);
      spanned += weights[index] * steps[index];
    }
    if (spanned > 0) delay -= turned / spanned / (2 * Math.PI);
    if (limit >= longest) break;
  }
  return delay;
}

/** The values with this much more delay. */
export function delayed(
  frequencies: Float64Array,
  values: ComplexArray,
  delay: number,
): ComplexArray {
  const result = phasors(frequencies, 1, -2 * Math.PI * delay);
  turn(result.re, result.im, values);
  return result;
}
