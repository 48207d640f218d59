import { toDegrees } from "../../numeric/angle.js";
import type { ByQuantity } from "../../study/budget/types.js";

export interface QuantityName {
  /** In JSON keys, CSV cells and `--allow`. */
  readonly name: string;
  /** What the keys of its figures end in. */
  readonly unit: string;
  /** The unit of its headline error. */
  readonly headline: "percent" | "deg";
  /** From SI to either unit. */
  readonly convert: (value: number) => number;
}

const plain = (name: string, unit: string): QuantityName => ({
  name,
  unit,
  headline: "percent",
  convert: (value) => value,
});

export const QUANTITY_NAMES: ByQuantity<QuantityName> = {
  ta: plain("ta", "k"),
  tb: plain("tb", "k"),
  tc: plain("tc", "k"),
  phiC: { name: "phi_c", unit: "deg", headline: "deg", convert: toDegrees },
  tmin: plain("tmin", "k"),
  rn: plain("rn", "ohm"),
};
