import type { ComplexArray } from "../numeric/complex-array.js";
import { type Junction, join, seenThrough, turn } from "./junction.js";

/** Something passive on one of the amplifier's ports: a delayed echo behind a lossless junction. */
export interface Termination {
  /** At each frequency of the sweep. */
  readonly echo: ComplexArray;
  /** The echo's round trip, in seconds. */
  readonly delay: number;
  readonly junction: Junction;
}

/** The reflection at each frequency of the sweep, or a small offset in hertz away from each. */
export function reflectionOf({ echo, delay, junction }: Termination, offset = 0): ComplexArray {
  const angle = -2 * Math.PI * offset * delay;
  return seenThrough(angle === 0 ? junction : join(junction, turn(angle)), echo);
}

/** The same termination behind one more connection. */
export function connected(termination: Termination, connection: Junction): Termination {
  return { ...termination, junction: join(connection, termination.junction) };
}
