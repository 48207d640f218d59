import { addToSum, type FixedPoint, readSum } from "../../numeric/exact-sums.js";
import { byQuantity } from "./by-quantity.js";
import type { TrialErrors } from "./prepare-trials.js";
import { type BandError, BUDGET_QUANTITIES, type ByQuantity } from "./types.js";

// A trial's frequencies share its gain drift and much else, so only whole trials are independent.
// Each trial gives four sums over its unflagged rows, and each band figure is a ratio of two of
// them. Their products, summed over the trials, give that ratio's standard error.
const [ROWS, ERRORS, SQUARES, TRUTH_SQUARES, ONE] = [0, 1, 2, 3, 4];
const FACTORS = 5;
/** The place of the product of two factors. With ONE, that is the other factor's plain sum. */
const placeOf = (first: number, second: number): number =>
  first < second ? placeOf(second, first) : (first * (first + 1)) / 2 + second;
const PRODUCTS = placeOf(ONE, ONE) + 1;
const FORMAT: FixedPoint = { digits: 8, unit: 2 ** 60 };

export const BAND_TERMS = BUDGET_QUANTITIES.length * PRODUCTS;
export const emptyBandSums = (): Float64Array => new Float64Array(BAND_TERMS * FORMAT.digits);

function factorsOf({ errors, truth }: TrialErrors, from: number, to: number): number[] {
  let rows = 0;
  let sum = 0;
  let squares = 0;
  let truthSquares = 0;
  for (let cell = from; cell < to; cell++) {
    const error = errors[cell];
    if (Number.isNaN(error)) continue;
    rows++;
    sum += error;
    squares += error * error;
    truthSquares += truth[cell] * truth[cell];
  }
  return [rows, sum, squares, truthSquares, 1];
}

/** Adds one trial to the `BAND_TERMS` plain sums of its block. */
export function addBandTerms(terms: Float64Array, trial: TrialErrors): void {
  const rows = trial.flags.length;
  let term = 0;
  for (let place = 0; place < BUDGET_QUANTITIES.length; place++) {
    const factors = factorsOf(trial, place * rows, (place + 1) * rows);
    for (let first = 0; first < FACTORS; first++) {
      for (let second = 0; second <= first; second++) {
        terms[term++] += factors[first] * factors[second];
      }
    }
  }
}

export function addBandBlock(sums: Float64Array, terms: Float64Array): void {
  for (let term = 0; term < BAND_TERMS; term++) addToSum(sums, FORMAT, term, terms[term]);
}

export const unflaggedRows = (sums: Float64Array): number =>
  readSum(sums, FORMAT, placeOf(ROWS, ONE));

/** Without anything random, one trial is the exact answer. */
export function bandErrors(sums: Float64Array, random: boolean): ByQuantity<BandError> {
  return byQuantity((quantity, place) => {
    const sum = (first: number, second: number): number =>
      readSum(sums, FORMAT, place * PRODUCTS + placeOf(first, second));
    const trials = sum(ONE, ONE);
    // The ratio estimator: Cochran, Sampling Techniques, chapter 6.
    const ratio = (top: number, bottom: number): [value: number, standardError: number] => {
      const value = sum(top, ONE) / sum(bottom, ONE);
      if (!random || trials < 2) return [value, random ? Number.NaN : 0];
      const scatter =
        sum(top, top) - 2 * value * sum(top, bottom) + value ** 2 * sum(bottom, bottom);
      return [value, Math.sqrt((Math.max(0, scatter) * trials) / (trials - 1)) / sum(bottom, ONE)];
    };
    const root = (bottom: number, scale: number): [value: number, standardError: number] => {
      const [square, error] = ratio(SQUARES, bottom);
      return [scale * Math.sqrt(square), square > 0 ? (scale * error) / 2 / Math.sqrt(square) : 0];
    };
    const bias = ratio(ERRORS, ROWS);
    const rms = root(ROWS, 1);
    const percent = quantity === "phiC" ? [Number.NaN, Number.NaN] : root(TRUTH_SQUARES, 100);
    return {
      bias: bias[0],
      rms: rms[0],
      rmsPercent: percent[0],
      standardErrors: { bias: bias[1], rms: rms[1], rmsPercent: percent[1] },
    };
  });
}
