import type { HeaterRange } from "../types.js";

/** The 336's HTRSET. */
export interface HeaterSetup {
  /** The resistance that the controller is told of, in ohms. */
  readonly resistance: 25 | 50;
  /** The user's limit on the high range, in amperes. */
  readonly maxCurrent?: number;
}

/** In the order of the 336's RANGE numbers. */
export const HEATER_RANGES: readonly HeaterRange[] = ["off", "low", "medium", "high"];
const POWER_SHARE = { off: 0, low: 0.01, medium: 0.1, high: 1 };
/** Of outputs 1 and 2 on the high range, in watts, by resistance setting. */
const RATED_POWER = { 1: { 25: 100, 50: 50 }, 2: { 25: 50, 50: 50 } };

/** The watts that a heater of `ohms` gets at `percent` of a range: the lesser of I²R and V²/R. */
export function heaterPower(
  output: 1 | 2,
  { resistance, maxCurrent = Infinity }: HeaterSetup,
  range: HeaterRange,
  percent: number,
  ohms: number,
): number {
  const rated = RATED_POWER[output][resistance];
  const fullCurrentSquared = Math.min(rated / resistance, maxCurrent ** 2) * POWER_SHARE[range];
  return Math.min((percent / 100) * fullCurrentSquared * ohms, (rated * resistance) / ohms);
}
