import { toDegrees } from "../numeric/angle.js";

/** What a shorted line adds to the matched load's Ta, in the order in which it is shown. */
export const WAVES = [
  { key: "tb", symbol: "Tb" },
  { key: "tc", symbol: "Tc" },
  { key: "phiC", symbol: "φc" },
] as const;

/** An error of Tb or Tc is given as a share, and one of φc in radians. */
export function formatWaveError(key: (typeof WAVES)[number]["key"], error: number): string {
  const [value, unit] = key === "phiC" ? [toDegrees(error), "°"] : [100 * error, " %"];
  return `${value < 1e4 ? value.toFixed(2) : value.toExponential(1)}${unit}`;
}
