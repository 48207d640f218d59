import type { Comparison } from "../study/types.js";
import { UNKNOWN } from "./format-number.js";

/** The errors of Ta, Tb, Tc and φc, and the share of rows that are not flagged, each with its unit. */
export function comparisonCells({ rows, trustedRows, errors }: Comparison): string[] {
  // A quantity that is truly zero has no percentage.
  const percents = [errors?.taPercent, errors?.tbPercent, errors?.tcPercent];
  return [
    ...percents.map((value) => (Number.isFinite(value) ? `${value?.toFixed(2)} %` : UNKNOWN)),
    errors ? `${errors.phiCDegrees.toFixed(2)}°` : UNKNOWN,
    `${Math.floor((100 * trustedRows) / rows)} %`,
  ];
}
