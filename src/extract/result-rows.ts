import { indexRange } from "../numeric/index-range.js";
import type { Measurement } from "../rf/measurement.js";
import {
  firstUnphysical,
  isPhysical,
  type NoiseWaveArrays,
  noiseWavesAt,
} from "../rf/noise-waves.js";
import { isSameGrid } from "../rf/resample.js";
import { alignAmplifier, indicesWithin } from "./align-source.js";
import { sharedRange } from "./shared-range.js";
import type { ExtractOptions, Flag, TrialEstimate } from "./types.js";

/** A result that a method fills anew in each trial. Only the shared range ever gets values. */
export interface ResultRows {
  /** One row for each frequency of the first source's noise trace. */
  readonly result: TrialEstimate & { readonly flags: Flag[] };
  /** The row at which the shared range starts. What follows is indexed from there. */
  readonly offset: number;
  readonly frequencies: Float64Array;
  /** Views into the result's waves. */
  readonly waves: NoiseWaveArrays;
  /** The flags that no trial changes. A method adds its own. */
  readonly fixedFlags: Flag[];
}

export function resultRows(first: Measurement, { exclude = [] }: ExtractOptions): ResultRows {
  const all = first.sources[0].noise.frequencies;
  const { start, stop } = sharedRange(first);
  const { from, to } = indexRange(all, start, stop);
  const frequencies = to - from === all.length ? all : all.subarray(from, to);
  const unknown = (): Float64Array => new Float64Array(all.length).fill(Number.NaN);
  const [ta, tb, re, im] = [unknown(), unknown(), unknown(), unknown()];
  const shared = (values: Float64Array): Float64Array => values.subarray(from, to);
  const fixedFlags = new Array<Flag>(to - from).fill("");
  for (const index of indicesWithin(frequencies, exclude)) fixedFlags[index] = "excluded";
  return {
    result: {
      waves: { ta, tb, correlation: { re, im } },
      flags: new Array<Flag>(all.length).fill("no-data"),
    },
    offset: from,
    frequencies,
    waves: { ta: shared(ta), tb: shared(tb), correlation: { re: shared(re), im: shared(im) } },
    fixedFlags,
  };
}

/** Gives the function that fills in Ta: the matched load's, as measured. */
export function prepareTa(
  { frequencies, waves }: ResultRows,
  first: Measurement,
): (measurement: Measurement) => void {
  const isOnGrid = first.matched && isSameGrid(first.matched.frequencies, frequencies);
  return (measurement) => {
    const { matched } = isOnGrid ? measurement : alignAmplifier(measurement, frequencies);
    if (matched) waves.ta.set(matched.ta);
  };
}

/** Whether a row with this flag has no values. */
export const isBlank = (flag: Flag): boolean => flag === "excluded" || flag === "no-data";

/** Gives a row its flag: the fixed one, else the method's own, else whether it is physical. */
export function flagRow(rows: ResultRows, index: number, own: Flag): void {
  const { ta, tb, correlation } = rows.waves;
  let flag = rows.fixedFlags[index];
  if (isBlank(flag)) {
    ta[index] = tb[index] = correlation.re[index] = correlation.im[index] = Number.NaN;
  } else if (flag === "") {
    flag = own === "" && !isPhysical(noiseWavesAt(rows.waves, index)) ? "unphysical" : own;
  }
  rows.result.flags[rows.offset + index] = flag;
}

/** Gives the function that does `flagRow` for every row, in each trial whose own flags are these. */
export function prepareFlagging(rows: ResultRows, own: readonly Flag[]): () => void {
  const { flags } = rows.result;
  const isOpen = (index: number): boolean => rows.fixedFlags[index] === "" && own[index] === "";
  // Rows whose flag or values may be out of date. At first that is all of them.
  let stale = [...own.keys()];
  return () => {
    for (const index of stale) flagRow(rows, index, own[index]);
    stale = stale.filter((index) => isBlank(rows.fixedFlags[index]));
    for (let at = firstUnphysical(rows.waves); at >= 0; at = firstUnphysical(rows.waves, at + 1)) {
      if (!isOpen(at)) continue;
      flags[rows.offset + at] = "unphysical";
      stale.push(at);
    }
  };
}
