import { MethodRefusal } from "../../errors.js";
import { DEGREE, evaluateSpline, type SplineBasis, splineBasis } from "../../numeric/b-spline.js";
import { type ComplexArray, complexArray } from "../../numeric/complex-array.js";
import { invertSkyline } from "../../numeric/invert-skyline.js";
import { cholesky, entryIndex, type Skyline, solveFactored } from "../../numeric/skyline.js";
import type { Band } from "../types.js";
import {
  CURVES,
  fillNormalEquations,
  type NormalEquations,
  normalEquations,
} from "./normal-equations.js";
import type { RippleCells } from "./ripple-cells.js";

/** The ripple's mean and complex amplitude as splines, by least squares on the cells. */
export class EnvelopeCurves {
  private readonly basis: SplineBasis;
  private readonly normal: NormalEquations;
  /** The coefficients of each of the curves. */
  private readonly splines: readonly Float64Array[];
  /** C/turn at the cells. */
  private readonly fitted: ComplexArray;
  /** Of each cell's equation, after `solve`. */
  readonly residuals: Float64Array;

  constructor(
    private readonly cells: RippleCells,
    private readonly band: Band,
    readonly spans: number,
  ) {
    this.basis = this.basisAt(cells.frequencies);
    this.normal = normalEquations(spans);
    this.splines = Array.from({ length: CURVES }, () => new Float64Array(spans + DEGREE));
    this.fitted = complexArray(cells.frequencies.length);
    this.residuals = new Float64Array(cells.frequencies.length);
  }

  /** The cells, less the unknowns. */
  get freedom(): number {
    return this.residuals.length - this.normal.right.length;
  }

  basisAt(frequencies: Float64Array): SplineBasis {
    return splineBasis(frequencies, this.band, this.spans);
  }

  /** Solves the equations that the cells hold now. */
  solve(): void {
    const { normal, splines, residuals, fitted } = this;
    fillNormalEquations(normal, this.basis, this.cells.equations);
    const solution = solveFactored(this.factor(), normal.right);
    for (let row = 0; row < solution.length; row++) {
      splines[row % CURVES][Math.floor(row / CURVES)] = solution[row];
    }
    const { excess, level, carrier } = this.cells.equations;
    const tb = residuals;
    this.evaluateSlow(this.basis, tb, fitted);
    for (let cell = 0; cell < excess.length; cell++) {
      const ripple = carrier.re[cell] * fitted.re[cell] - carrier.im[cell] * fitted.im[cell];
      residuals[cell] = excess[cell] - level[cell] * tb[cell] - 2 * ripple;
    }
  }

  private factor(): Skyline {
    const factor = cholesky(this.normal.matrix);
    if (factor) return factor;
    throw new MethodRefusal("the line's reflection does not fix the envelopes; check its file");
  }

  private evaluateSlow(basis: SplineBasis, tb: Float64Array, slow: ComplexArray): void {
    evaluateSpline(basis, this.splines[0], tb);
    evaluateSpline(basis, this.splines[1], slow.re);
    evaluateSpline(basis, this.splines[2], slow.im);
  }

  /** Writes Tb and C at the points that `basis` and `turn` are for. */
  evaluate(basis: SplineBasis, turn: ComplexArray, tb: Float64Array, c: ComplexArray): void {
    this.evaluateSlow(basis, tb, c);
    const { re, im } = c;
    const { re: cos, im: sin } = turn;
    for (let index = 0; index < re.length; index++) {
      const slowRe = re[index];
      re[index] = slowRe * cos[index] - im[index] * sin[index];
      im[index] = slowRe * sin[index] + im[index] * cos[index];
    }
  }

  /** After `solve`: the variances of Tb, Re C and Im C added up, for cells of unit variance. */
  varianceGains({ starts, values }: SplineBasis): Float64Array {
    const covariance = invertSkyline(this.factor());
    const gains = new Float64Array(values[0].length);
    for (let span = 0; span < this.spans; span++) {
      for (const [k, splineK] of values.entries()) {
        for (const [m, splineM] of values.entries()) {
          const shared = traceOfBlock(covariance, CURVES * (span + k), CURVES * (span + m));
          for (let index = starts[span]; index < starts[span + 1]; index++) {
            gains[index] += shared * splineK[index] * splineM[index];
          }
        }
      }
    }
    return gains;
  }

  /** After `solve`: the variance of a cell, from the residuals of a span and its neighbours. */
  varianceAround(span: number): number {
    const { residuals } = this;
    const from = this.basis.starts[Math.max(span - 1, 0)];
    const to = this.basis.starts[Math.min(span + 2, this.spans)];
    let sum = 0;
    for (let cell = from; cell < to; cell++) sum += residuals[cell] * residuals[cell];
    return (sum * residuals.length) / this.freedom / Math.max(to - from, 1);
  }
}

function traceOfBlock(matrix: Skyline, row: number, column: number): number {
  let sum = 0;
  for (let k = 0; k < CURVES; k++) sum += matrix.values[entryIndex(matrix, row + k, column + k)];
  return sum;
}
