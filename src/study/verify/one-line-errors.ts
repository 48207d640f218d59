import { arg, type Complex, conj, mul } from "../../numeric/complex.js";
import { type ComplexArray, complexAt } from "../../numeric/complex-array.js";
import type { Discrepancy, RowErrors } from "./discrepancy.js";

function turnsOf(points: number, at: (row: number) => Complex): number {
  let phase = 0;
  for (let row = 1; row < points; row++) phase += arg(mul(at(row - 1), conj(at(row))));
  return phase / (2 * Math.PI);
}

/** The ripple's cycles over the band. Those that φc alone makes do not tell Tc from Tb. */
export function rippleCycles(reflection: ComplexArray, correlation: ComplexArray): number {
  const points = reflection.re.length;
  return Math.min(
    turnsOf(points, (row) => complexAt(reflection, row)),
    turnsOf(points, (row) => mul(complexAt(reflection, row), complexAt(correlation, row))),
  );
}

/** At the ends the window keeps its width, so that it still spans a whole cycle. */
function runningMean(values: Float64Array, width: number): Float64Array {
  const sums = new Float64Array(values.length + 1);
  for (const [row, value] of values.entries()) sums[row + 1] = sums[row] + value;
  return values.map((_, row) => {
    const from = Math.min(Math.max(row - Math.floor(width / 2), 0), values.length - width);
    return (sums[from + width] - sums[from]) / width;
  });
}

/**
 * For a method that reads Tb from the ripple's mean and C from its swing. Any of the discrepancy
 * may go into Tb. Only what varies within a cycle can go into C, whose ripple has an rms of √2·Tc.
 */
export function oneLineErrors({ values }: Discrepancy, cycles: number): RowErrors {
  const width = Math.ceil(values.length / Math.max(cycles, 1));
  const rmsOverCycle = (of: Float64Array): Float64Array =>
    runningMean(
      of.map((value) => value ** 2),
      width,
    ).map(Math.sqrt);
  const slow = runningMean(values, width);
  const fast = values.map((value, row) => value - slow[row]);
  return {
    tb: rmsOverCycle(values),
    correlation: rmsOverCycle(fast).map((value) => value / Math.SQRT2),
  };
}
