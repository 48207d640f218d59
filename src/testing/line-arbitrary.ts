import fc, { type Arbitrary } from "fast-check";
import { SPEED_OF_LIGHT } from "../rf/constants.js";
import type { Line, Sweep } from "../virtual-instruments/types.js";
import { between } from "./between.js";

export interface LineConstraints {
  readonly name?: string;
  /** The least and the most turns of its phase across the band. By default 8 to 20. */
  readonly cycles?: readonly [number, number];
  /** The most round-trip loss at the top of the band, in dB. By default 0.6. */
  readonly maxLossDb?: number;
}

/** Shorted and open lines that suit a band. */
export function lineArbitrary(
  { start, stop }: Pick<Sweep, "start" | "stop">,
  constraints: LineConstraints = {},
): Arbitrary<Line> {
  const { name = "line", cycles = [8, 20], maxLossDb = 0.6 } = constraints;
  return fc
    .tuple(
      between(...cycles),
      between(0.66, 0.85),
      between(0, maxLossDb),
      fc.constantFrom("short", "open"),
    )
    .map(([turns, velocityFactor, lossDb, termination]) => {
      const length = (turns * velocityFactor * SPEED_OF_LIGHT) / (2 * (stop - start));
      const loss = length > 0 ? lossDb / (2 * length) : 0;
      return { name, length, velocityFactor, loss, lossAt: stop, termination };
    });
}
