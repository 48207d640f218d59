import { atPlace } from "../../errors.js";
import type { ComplexArray } from "../../numeric/complex-array.js";
import type { Network, TwoPort } from "../../rf/network.js";
import type { ReadOptions } from "../text-lines.js";
import { UNMEASURED } from "./network-slips.js";

export const ENTRIES = ["s11", "s21", "s12", "s22"] as const;
/** A simulator's zero, which it may write as -400 dB. */
const IDEAL = 1e-15;

const staysBelow = ({ re, im }: ComplexArray, size: number): boolean =>
  re.every((real, index) => Math.hypot(real, im[index]) <= size);

export const isBlank = (values: ComplexArray): boolean => staysBelow(values, UNMEASURED);

/** What a column of zeros means in a file of decibels. */
const isUnity = ({ re, im }: ComplexArray): boolean =>
  re.every((real, index) => real === 1 && im[index] === 0);

/** An analyzer with one test port leaves out S22 as well as S12. It measures S11, and no noise. */
function isUnilateral({ s11, s21, s12, s22, noise }: TwoPort): boolean {
  if (isBlank(s21) || !staysBelow(s12, IDEAL)) return false;
  return !isBlank(s22) || (staysBelow(s22, IDEAL) && (noise !== undefined || isBlank(s11)));
}

/** The amplifier's two-port, or S11 alone where another parameter only fills its columns. */
export function measuredEntries(network: TwoPort, { file, warn }: ReadOptions): Network {
  const blank = ENTRIES.filter(
    (entry) => isBlank(network[entry]) || (entry !== "s11" && isUnity(network[entry])),
  );
  if (blank.length === 0) return network;
  const names = blank.join(", ").toUpperCase();
  if (isUnilateral(network)) {
    warn?.(
      atPlace(
        `holds only zeros for ${names}, which is taken as an ideal, unilateral amplifier; if that was not measured, export S11 alone`,
        { file },
      ),
    );
    return network;
  }
  const filler = blank.every((entry) => isBlank(network[entry])) ? "zeros or -200 dB" : "zeros";
  const outcome = blank.includes("s11")
    ? "the input is taken as perfectly matched"
    : "only S11 is used";
  warn?.(atPlace(`holds only ${filler} for ${names}, as if not measured; ${outcome}`, { file }));
  return { frequencies: network.frequencies, s11: network.s11, file };
}
