import { abs } from "../../numeric/complex.js";
import { complexAt } from "../../numeric/complex-array.js";
import { interpolate } from "../../numeric/interpolate.js";
import { median } from "../../numeric/median.js";
import type { AlignedSource } from "../align-source.js";
import type { TrialEstimate } from "../types.js";
import type { ResultRows } from "./result-rows.js";

/** A return loss of 3 dB. Past it, half of a source's noise is its own, and it is no short. */
export const LEAST_SHORT = Math.SQRT1_2;
/** A bias in Tb of over this share gets a warning. */
const NOTABLE_BIAS = 0.02;

function reflectionMagnitudes({ frequencies, reflection }: AlignedSource): Float64Array {
  return frequencies.map((_, index) => abs(complexAt(reflection, index)));
}

/** Why the source cannot stand for a short or an open, or undefined where it can. */
export function whyNoShort(source: AlignedSource, least: number): string | undefined {
  const usual = median(reflectionMagnitudes(source));
  if (usual >= least) return undefined;
  return `${source.name} has |Γ| of about ${usual.toFixed(2)}, under the ${least.toFixed(2)} that a short or an open needs`;
}

/** Flags the rows at which the line is too lossy to be taken as a short. */
export function flagLossy({ frequencies, fixedFlags }: ResultRows, line: AlignedSource): void {
  const magnitudes = interpolate(line.frequencies, reflectionMagnitudes(line), frequencies);
  for (const [row, magnitude] of magnitudes.entries()) {
    if (magnitude < LEAST_SHORT) fixedFlags[row] ||= "ill-conditioned";
  }
}

/**
 * What the line's loss adds to its Tns, (1 − |Γ|²)·(Ts − Tb), to two digits and in kelvin.
 * It is undefined where that is small beside Tb.
 */
export function notableLoss(line: AlignedSource, result: TrialEstimate): number | undefined {
  const found = median(result.waves.tb.filter((_, row) => result.flags[row] === ""));
  const reflected = median(reflectionMagnitudes(line)) ** 2;
  // The Tb that was found holds the bias already, hence the division.
  const bias = ((1 - reflected) * (line.temperature - found)) / reflected;
  return Math.abs(bias) > NOTABLE_BIAS * Math.abs(found) ? Number(bias.toPrecision(2)) : undefined;
}
