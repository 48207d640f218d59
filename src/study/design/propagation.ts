import { MIN_SHORT_REFLECTION } from "../../extract/paper/line-equations.js";
import { DB_PER_NEPER, DEFAULT_LOSS_AT } from "../../rf/line-constants.js";
import type { Line, Scenario } from "../../virtual-instruments/types.js";
import { coldCable, delayPerMetre } from "./stock.js";

/** What one metre, as cut, does to the round trip once it is cold. */
export interface Propagation {
  readonly delay: number;
  /** In nepers at 1 Hz: one part grows as √f, and the other as f. */
  readonly conductorLoss: number;
  readonly dielectricLoss: number;
}

/** A line with no step at its connector, which is all that the noise gain needs. */
export interface Stub {
  readonly propagation: Propagation;
  readonly length: number;
  readonly open: boolean;
}

export function propagationOf(line: Line, scenario: Scenario): Propagation {
  const metre = coldCable({ ...line, length: 1 }, scenario);
  const { length, loss = 0, dielectricLoss = 0, lossAt = DEFAULT_LOSS_AT } = metre;
  const nepersPerDb = (2 * length) / DB_PER_NEPER;
  return {
    delay: delayPerMetre(line, scenario),
    conductorLoss: (nepersPerDb * loss) / Math.sqrt(lossAt),
    dielectricLoss: (nepersPerDb * dielectricLoss) / lossAt,
  };
}

export function nepersPerMetre(propagation: Propagation, frequency: number): number {
  return propagation.conductorLoss * Math.sqrt(frequency) + propagation.dielectricLoss * frequency;
}

/** The length that loses 3 dB there and back, past which a line is no longer a short. */
export function halfPowerLength(propagation: Propagation, frequency: number): number {
  return -Math.log(MIN_SHORT_REFLECTION) / nepersPerMetre(propagation, frequency);
}
