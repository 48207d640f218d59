import { AMPLE_CYCLES } from "../../extract/paper/envelope-line.js";
import { CABLES } from "../../rf/cables.js";
import type { Scenario } from "../../virtual-instruments/types.js";
import type { LengthStudy } from "./length-study.js";
import { halfPowerLength, propagationOf } from "./propagation.js";
import { DEFAULT_CABLE } from "./stock.js";

export const hasNoisyReadings = ({ bench: { receiver } }: Scenario): boolean =>
  Boolean(receiver?.jitter || receiver?.integrationTime);

/**
 * The longest line worth trying. With no noise on the readings even a faint ripple is read exactly,
 * so nothing on the bench holds the length back. A real cable's 3 dB of loss then does, as far as
 * that leaves cycles to spare.
 */
export function noiselessCeiling(study: LengthStudy): number {
  const { scenario, stock } = study;
  if (hasNoisyReadings(scenario)) return Infinity;
  const isLossy = stock.loss || stock.dielectricLoss;
  const cable = isLossy ? stock : { ...stock, ...CABLES[DEFAULT_CABLE], lossAt: undefined };
  const halfPower = halfPowerLength(propagationOf(cable, scenario), scenario.sweep.stop);
  return Math.max(halfPower, (2 * AMPLE_CYCLES) / study.cycles(1));
}
