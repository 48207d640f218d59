import { polar } from "../numeric/complex.js";
import { type ComplexArray, complexArrayOf } from "../numeric/complex-array.js";
import { amplitudeFromDb } from "../numeric/decibel.js";
import type { Drawn } from "../numeric/distribution.js";
import { SPEED_OF_LIGHT } from "../rf/constants.js";
import { DEFAULT_LOSS_AT } from "../rf/line-constants.js";
import type { Line } from "./types.js";

/** In seconds. */
export function roundTripDelay({ length, velocityFactor = 1 }: Drawn<Line>): number {
  return (2 * length) / (velocityFactor * SPEED_OF_LIGHT);
}

/** The line's true reflection at this physical temperature. */
export function lineReflection(
  line: Drawn<Line>,
  frequencies: Float64Array,
  _temperature: number,
): ComplexArray {
  const { length, loss = 0, lossAt = DEFAULT_LOSS_AT, termination } = line;
  const end = termination === "open" ? 1 : -1;
  const delay = roundTripDelay(line);
  return complexArrayOf(frequencies.length, (index) => {
    const frequency = frequencies[index];
    const magnitude = amplitudeFromDb(-2 * loss * length * Math.sqrt(frequency / lossAt));
    return polar(end * magnitude, -2 * Math.PI * frequency * delay);
  });
}
