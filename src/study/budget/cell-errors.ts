import type { TrialEstimate } from "../../extract/types.js";
import { T0, Z0 } from "../../rf/constants.js";
import type { NoiseWaveArrays } from "../../rf/noise-waves.js";
import { BUDGET_QUANTITIES } from "./types.js";

// Arrays of cells hold all rows of one quantity, then all of the next, as BUDGET_QUANTITIES has them.
const [TA, TB, TC, PHI_C, TMIN, RN] = BUDGET_QUANTITIES.keys();
const OHMS_PER_KELVIN = Z0 / (4 * T0);

// These two are `parametersFromWaves`, simplified so that a trial makes no objects.
const tminOf = (ta: number, tb: number, tcSquared: number): number =>
  (ta - tb + Math.sqrt(Math.max(0, (ta + tb) * (ta + tb) - 4 * tcSquared))) / 2;
const rnOf = (ta: number, tb: number, re: number): number => (ta + tb - 2 * re) * OHMS_PER_KELVIN;

/** `Math.atan2`, to 1e-13. Most errors are small angles, where the series is four times as fast. */
function angleOf(im: number, re: number): number {
  if (!(8 * Math.abs(im) < re)) return Math.atan2(im, re);
  const t = im / re;
  const s = t * t;
  return t * (1 - s * (1 / 3 - s * (1 / 5 - s * (1 / 7 - s * (1 / 9 - s * (1 / 11 - s / 13))))));
}

/** Each quantity at each row. */
export function cellValues({ ta, tb, correlation: { re, im } }: NoiseWaveArrays): Float64Array {
  const rows = ta.length;
  const cells = new Float64Array(BUDGET_QUANTITIES.length * rows);
  for (let row = 0; row < rows; row++) {
    const tcSquared = re[row] * re[row] + im[row] * im[row];
    cells[TA * rows + row] = ta[row];
    cells[TB * rows + row] = tb[row];
    cells[TC * rows + row] = Math.sqrt(tcSquared);
    cells[PHI_C * rows + row] = Math.atan2(im[row], re[row]);
    cells[TMIN * rows + row] = tminOf(ta[row], tb[row], tcSquared);
    cells[RN * rows + row] = rnOf(ta[row], tb[row], re[row]);
  }
  return cells;
}

/** The estimate less the truth, whose `cellValues` are `actual`. A flagged row gets NaN. */
export function fillErrors(
  errors: Float64Array,
  { waves, flags }: TrialEstimate,
  truth: NoiseWaveArrays,
  actual: Float64Array,
): void {
  const rows = flags.length;
  const { re: actualRe, im: actualIm } = truth.correlation;
  const { re: foundRe, im: foundIm } = waves.correlation;
  const { ta: foundTa, tb: foundTb } = waves;
  for (let row = 0; row < rows; row++) {
    if (flags[row] !== "") {
      for (let cell = row; cell < errors.length; cell += rows) errors[cell] = Number.NaN;
      continue;
    }
    const ta = foundTa[row];
    const tb = foundTb[row];
    const re = foundRe[row];
    const im = foundIm[row];
    const tcSquared = re * re + im * im;
    errors[TA * rows + row] = ta - actual[TA * rows + row];
    errors[TB * rows + row] = tb - actual[TB * rows + row];
    errors[TC * rows + row] = Math.sqrt(tcSquared) - actual[TC * rows + row];
    // The angle of C·conj(true C), which never wraps where φc does.
    errors[PHI_C * rows + row] = angleOf(
      im * actualRe[row] - re * actualIm[row],
      re * actualRe[row] + im * actualIm[row],
    );
    errors[TMIN * rows + row] = tminOf(ta, tb, tcSquared) - actual[TMIN * rows + row];
    errors[RN * rows + row] = rnOf(ta, tb, re) - actual[RN * rows + row];
  }
}
