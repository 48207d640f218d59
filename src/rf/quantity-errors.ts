import { toDegrees } from "../numeric/angle.js";

/** The quantities of a result, in its table's order. */
export const SYMBOLS = {
  ta: "Ta",
  tb: "Tb",
  tc: "Tc",
  phiC: "φc",
  tmin: "Tmin",
  gammaOptMagnitude: "|Γopt|",
  gammaOptAngle: "arg Γopt",
  rn: "Rn",
  tUnc: "Tunc",
  tCos: "Tcos",
  tSin: "Tsin",
} as const;

type Quantity = keyof typeof SYMBOLS;

export const QUANTITIES = Object.keys(SYMBOLS) as readonly Quantity[];
/** What a shorted line adds to the matched load's Ta. */
export const LINE_WAVES: readonly Quantity[] = ["tb", "tc", "phiC"];

export const isAngle = (quantity: Quantity): boolean =>
  quantity === "phiC" || quantity === "gammaOptAngle";

/** An angle's error is in radians, and any other is a fraction of the truth. */
export function formatError(quantity: Quantity, error: number): string {
  const [value, unit] = isAngle(quantity) ? [toDegrees(error), "°"] : [100 * error, " %"];
  return `${value < 1e4 ? value.toFixed(2) : value.toExponential(1)}${unit}`;
}
