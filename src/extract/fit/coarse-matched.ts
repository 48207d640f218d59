import { fourthDifferences, STENCIL } from "../../numeric/fourth-differences.js";
import { indexRange } from "../../numeric/index-range.js";
import { dot, masked } from "../../numeric/sums.js";
import type { MatchedResult } from "../../rf/measurement.js";
import { DENSE_SHARE } from "../align-amplifier.js";
import type { Readings } from "./readings.js";

// Interpolation turns the noise of a coarse matched result into a smooth error that all sources
// share. The curves take it up, so no residual shows it: it must be judged on its own grid.

/** The noise of more points than this is too fine for any knots, and stays in the residuals. */
const MOST_POINTS = 512;
/** A point's noise is judged from this many differences on each side. */
const REACH = 15;

/** Errors of 1 σ at one point, independent of all others. */
export interface MatchedError {
  readonly logGain: number;
  readonly ta: number;
}

/** A matched result with fewer points than the sources have readings. */
export interface CoarseMatched {
  readonly frequencies: Float64Array;
  /** How many of its points lie in the band. */
  readonly points: number;
  /** For each point, the errors that make up its noise. G's and Ta's are strongly correlated. */
  readonly errors: readonly (readonly MatchedError[])[];
}

export function coarseMatched(
  { unknowns, band, sources }: Readings,
  matched: MatchedResult | undefined,
): CoarseMatched | undefined {
  if (unknowns !== "waves" || !matched) return undefined;
  const { frequencies, gain, ta } = matched;
  const { from, to } = indexRange(frequencies, band.start, band.stop);
  const points = to - from;
  const readings = Math.max(
    ...sources.map(({ frequencies: own }) => {
      const range = indexRange(own, band.start, band.stop);
      return range.to - range.from;
    }),
  );
  if (points > DENSE_SHARE * readings || points > MOST_POINTS) return undefined;
  // The sources' residuals still show the rest of the variance.
  const hidden = Math.sqrt(1 - points / readings);
  const used = usedPoints(frequencies, sources);
  const [grid, logGain] = [masked(frequencies, used), masked(gain, used).map(Math.log)];
  if (grid.length < STENCIL) return undefined;
  const [ofGain, ofTa] = [
    fourthDifferences(grid, logGain),
    fourthDifferences(grid, masked(ta, used)),
  ];
  const errors = Array.from(frequencies, (frequency, point) => {
    if (!used[point]) return [];
    const centre = indexRange(grid, frequency, Infinity).from - (STENCIL >> 1);
    const near = (values: Float64Array): Float64Array =>
      values.subarray(Math.max(centre - REACH, 0), centre + REACH + 1).map((each) => hidden * each);
    return independentErrors(near(ofGain), near(ofTa));
  });
  return { frequencies, points, errors };
}

/** The sentence to add to a warning whose cause may be the matched result's grid. */
export function coarseAdvice(coarse: CoarseMatched | undefined): string {
  if (!coarse) return "";
  return ` The noise of a matched result of only ${coarse.points} points can also cause this; measure it on the sources' grid.`;
}

/** 1 for each point that has a usable reading between its neighbours. */
function usedPoints(grid: Float64Array, sources: Readings["sources"]): Uint8Array {
  return new Uint8Array(grid.length).map((_, point) =>
    Number(
      sources.some(({ frequencies, usable }) => {
        const [below, above] = [grid[point - 1] ?? grid[point], grid[point + 1] ?? grid[point]];
        const { from, to } = indexRange(frequencies, below, above);
        return usable.subarray(from, to).includes(1);
      }),
    ),
  );
}

/** The columns of the Cholesky factor of the samples' covariance. */
function independentErrors(ofGain: Float64Array, ofTa: Float64Array): MatchedError[] {
  const meanProduct = (a: Float64Array, b: Float64Array): number => dot(a, b) / a.length;
  const logGain = Math.sqrt(meanProduct(ofGain, ofGain));
  const tied = logGain > 0 ? meanProduct(ofGain, ofTa) / logGain : 0;
  return [
    { logGain, ta: tied },
    { logGain: 0, ta: Math.sqrt(Math.max(meanProduct(ofTa, ofTa) - tied ** 2, 0)) },
  ];
}
