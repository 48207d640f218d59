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

/** Each range has a tenth of the power of the one above. */
const powerShare = (range: HeaterRange): number =>
  range === "high" ? 1 : range === "medium" ? 0.1 : range === "low" ? 0.01 : 0;

/** The watts that a heater of `ohms` gets at `percent` of a range: the lesser of I²R and V²/R. */
export function heaterPower(
  output: 1 | 2,
  { resistance, maxCurrent = Infinity }: HeaterSetup,
  range: HeaterRange,
  percent: number,
  ohms: number,
): number {
  const rated = output === 1 && resistance === 25 ? 100 : 50;
  const fullCurrentSquared = Math.min(rated / resistance, maxCurrent ** 2) * powerShare(range);
  return Math.min((percent / 100) * fullCurrentSquared * ohms, (rated * resistance) / ohms);
}
