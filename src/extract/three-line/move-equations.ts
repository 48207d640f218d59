import { interpolate } from "../../numeric/interpolate.js";
import { meanDelay } from "../../rf/delay.js";
import { isSameGrid } from "../../rf/resample.js";
import type { LineEquations } from "../paper/line-equations.js";
import type { MatchedSource } from "../paper/matched-source.js";

/** Over a longer step, the change in Tb and C mixes with the line's turning phase. */
export const MAX_TURNS_PER_STEP = 0.25;
/** A row this close to a reading, as a share of the step, is on it. */
const ON_READING = 1e-3;

/**
 * A line's equations at other frequencies. Both sides are interpolated alike: a blend of two true
 * equations is true, whereas Tns interpolated alone would lose some of its ripple.
 */
export function moveEquations(
  from: Float64Array,
  equations: LineEquations,
  to: Float64Array,
): LineEquations {
  if (isSameGrid(from, to)) return equations;
  const { excess, level, carrier } = equations;
  const moved = (values: Float64Array): Float64Array => interpolate(from, values, to);
  return {
    excess: moved(excess),
    level: moved(level),
    carrier: { re: moved(carrier.re), im: moved(carrier.im) },
  };
}

/** For each frequency, the flag that it earns where this line's readings do not reach it. */
export function reachOf(line: MatchedSource, to: Float64Array): ("" | "excluded" | "no-data")[] {
  const { frequencies, reflection } = line;
  const longestStep = MAX_TURNS_PER_STEP / Math.abs(meanDelay(frequencies, reflection));
  const excluded = new Set(line.excluded);
  let below = 0;
  return Array.from(to, (frequency) => {
    while (below < frequencies.length - 2 && frequencies[below + 1] <= frequency) below++;
    const step = (frequencies[below + 1] ?? frequencies[below]) - frequencies[below];
    const share = frequency === frequencies[below] ? 0 : (frequency - frequencies[below]) / step;
    if (share < -ON_READING || share > 1 + ON_READING) return "no-data";
    const usesBelow = share < 1 - ON_READING;
    const usesAbove = share > ON_READING;
    if ((share < 1 && excluded.has(below)) || (share > 0 && excluded.has(below + 1))) {
      return "excluded";
    }
    return usesBelow && usesAbove && step > longestStep ? "no-data" : "";
  });
}
