import { fourthDifferences, STENCIL } from "../../numeric/fourth-differences.js";
import { indexRange } from "../../numeric/index-range.js";
import { median } from "../../numeric/median.js";
import { rms } from "../../numeric/sums.js";
import type { MatchedResult } from "../../rf/measurement.js";
import { DENSE_SHARE } from "../align-amplifier.js";
import type { TrialEstimate } from "../types.js";
import type { ChosenLine } from "./choose-line.js";

/** A matched result with more points than this in each cycle is not coarse. */
const DENSE_PER_CYCLE = 50;
/** The share of Tb from which the error is worth a warning. */
const NOTABLE = 0.02;

/** Interpolation makes the noise of a coarse matched result a smooth error, which passes as Tb. */
export function coarseMatchedWarnings(
  { line, ripple }: ChosenLine,
  matched: MatchedResult,
  { waves, flags }: TrialEstimate,
): string[] {
  const readings = line.frequencies;
  const { from, to } = indexRange(matched.frequencies, readings[0], readings[readings.length - 1]);
  const points = to - from;
  const perCycle = points / ripple.cycles;
  if (points < STENCIL || perCycle > DENSE_PER_CYCLE || points > DENSE_SHARE * readings.length) {
    return [];
  }
  const [grid, gain, ta] = [matched.frequencies, matched.gain, matched.ta].map((values) =>
    values.subarray(from, to),
  );
  const tb = median(waves.tb.filter((_, row) => flags[row] === ""));
  // The mean of the envelopes is Tout/G = Ta + Tb, so δTb = −(Ta + Tb)·δG/G − δTa.
  const level = median(ta) + tb;
  const errors = fourthDifferences(
    grid,
    gain.map((value, at) => level * Math.log(value) + ta[at]),
  );
  const error = rms(errors) / Math.sqrt(Math.max(perCycle, 1));
  if (!(error > NOTABLE * tb)) return [];
  return [
    `The matched result has only ${points} points, so its scatter puts about ${error.toPrecision(2)} K rms on Tb; measure it on the line's grid, or use the fit, whose uncertainties cover this.`,
  ];
}
