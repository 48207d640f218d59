import { type ComplexArray, phasors } from "../numeric/complex-array.js";
import type { Drawn } from "../numeric/distribution.js";
import { DB_PER_NEPER, DEFAULT_LOSS_AT } from "../rf/cables.js";
import { SPEED_OF_LIGHT } from "../rf/constants.js";
import type { Cable } from "./scenario.js";

const ROOM_TEMPERATURE = 295;
/** A metal's length and resistance fall about linearly down to here, and hardly at all below. */
const FULLY_COLD = 40;

/** In seconds. */
export function roundTripDelay({ length, velocityFactor = 1 }: Drawn<Cable>): number {
  return (2 * length) / (velocityFactor * SPEED_OF_LIGHT);
}

/** The cable with the length and the losses that it has at this temperature. */
export function cooled(
  { cooling = {}, ...cable }: Drawn<Cable>,
  temperature: number,
): Drawn<Cable> {
  const { lossRatio = 1, dielectricLossRatio = 1, contraction = 0 } = cooling;
  const fall = (ROOM_TEMPERATURE - temperature) / (ROOM_TEMPERATURE - FULLY_COLD);
  const fraction = Math.min(Math.max(fall, 0), 1);
  return {
    ...cable,
    length: cable.length * (1 - fraction * contraction),
    loss: (cable.loss ?? 0) * (1 + fraction * (lossRatio - 1)),
    dielectricLoss: (cable.dielectricLoss ?? 0) * (1 + fraction * (dielectricLossRatio - 1)),
  };
}

/** What comes back from a reflection of `end` at the cable's far end. */
export function cableEcho(cable: Drawn<Cable>, frequencies: Float64Array, end = 1): ComplexArray {
  const { length, loss = 0, dielectricLoss = 0, lossAt = DEFAULT_LOSS_AT } = cable;
  const echo = phasors(frequencies, end, -2 * Math.PI * roundTripDelay(cable));
  if (length * (loss + dielectricLoss) === 0) return echo;
  const nepers = (2 * length) / DB_PER_NEPER;
  for (let index = 0; index < frequencies.length; index++) {
    const ratio = frequencies[index] / lossAt;
    const magnitude = Math.exp(-nepers * (loss * Math.sqrt(ratio) + dielectricLoss * ratio));
    echo.re[index] *= magnitude;
    echo.im[index] *= magnitude;
  }
  return echo;
}
