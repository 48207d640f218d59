import {
  type BandMatrix,
  bandEntry,
  bandMatrix,
  factorBand,
  invertBand,
  solveBand,
} from "../../numeric/band-matrix.js";
import { ONE } from "../../numeric/complex.js";
import { type ComplexArray, complexArray, complexArrayOf } from "../../numeric/complex-array.js";
import { type Knots, type SplineBasis, splineBasis } from "../../numeric/spline-basis.js";
import { CURVES, fillNormalEquations, TERMS } from "./normal-equations.js";
import type { RippleCells } from "./ripple-cells.js";

/** The ripple's mean and complex amplitude as splines, by least squares on the cells. */
export class EnvelopeCurves {
  private readonly basis: SplineBasis;
  private readonly normal: BandMatrix;
  private readonly coefficients: Float64Array;
  private readonly noTurn: ComplexArray;
  private readonly fitted: { readonly tb: Float64Array; readonly c: ComplexArray };
  /** Of each cell's equation, after `solve`. */
  readonly residuals: Float64Array;

  constructor(
    readonly knots: Knots,
    private readonly cells: RippleCells,
  ) {
    this.basis = splineBasis(knots, cells.frequencies);
    this.coefficients = new Float64Array(CURVES * (knots.spans + 3));
    this.normal = bandMatrix(this.coefficients.length, TERMS);
    const count = cells.frequencies.length;
    this.noTurn = complexArrayOf(count, () => ONE);
    this.fitted = { tb: new Float64Array(count), c: complexArray(count) };
    this.residuals = new Float64Array(count);
  }

  /** The cells, less the unknowns. */
  get freedom(): number {
    return this.residuals.length - this.coefficients.length;
  }

  /** Solves the equations that the cells hold now. */
  solve(): void {
    const { normal, coefficients, residuals, fitted } = this;
    const { excess, level, carrier } = this.cells.equations;
    fillNormalEquations(normal, coefficients, this.basis, this.cells.equations);
    factorBand(normal);
    solveBand(normal, coefficients);
    this.evaluate(this.basis, this.noTurn, fitted.tb, fitted.c);
    for (let cell = 0; cell < excess.length; cell++) {
      const ripple = carrier.re[cell] * fitted.c.re[cell] - carrier.im[cell] * fitted.c.im[cell];
      residuals[cell] = excess[cell] - level[cell] * fitted.tb[cell] - 2 * ripple;
    }
  }

  /** Writes Tb and C at the points that `basis` and `turn` are for. */
  evaluate(basis: SplineBasis, turn: ComplexArray, tb: Float64Array, c: ComplexArray): void {
    const x = this.coefficients;
    const { span, weights } = basis;
    for (let index = 0; index < span.length; index++) {
      const at = CURVES * span[index];
      const w0 = weights[4 * index];
      const w1 = weights[4 * index + 1];
      const w2 = weights[4 * index + 2];
      const w3 = weights[4 * index + 3];
      const re = w0 * x[at + 1] + w1 * x[at + 4] + w2 * x[at + 7] + w3 * x[at + 10];
      const im = w0 * x[at + 2] + w1 * x[at + 5] + w2 * x[at + 8] + w3 * x[at + 11];
      tb[index] = w0 * x[at] + w1 * x[at + 3] + w2 * x[at + 6] + w3 * x[at + 9];
      c.re[index] = re * turn.re[index] - im * turn.im[index];
      c.im[index] = re * turn.im[index] + im * turn.re[index];
    }
  }

  /** After `solve`: the variances of Tb, Re C and Im C added up, for cells of unit variance. */
  varianceGains({ span, weights }: SplineBasis): Float64Array {
    const covariance = invertBand(this.normal);
    return new Float64Array(span.length).map((_, index) => {
      const at = CURVES * span[index];
      let sum = 0;
      for (let i = 0; i < TERMS; i++) {
        for (let j = i % CURVES; j < TERMS; j += CURVES) {
          const weight = (term: number): number => weights[4 * index + Math.floor(term / CURVES)];
          sum += weight(i) * weight(j) * bandEntry(covariance, at + i, at + j);
        }
      }
      return sum;
    });
  }

  /** After `solve`: writes for each span the variance of a cell, from the residuals around it. */
  localVariances(variances: Float64Array): void {
    const { span } = this.basis;
    const inflation = span.length / this.freedom;
    for (let middle = 0, from = 0; middle < variances.length; middle++) {
      while (span[from] < middle - 1) from++;
      let sum = 0;
      let cell = from;
      for (; cell < span.length && span[cell] <= middle + 1; cell++) {
        sum += this.residuals[cell] * this.residuals[cell];
      }
      variances[middle] = (inflation * sum) / Math.max(cell - from, 1);
    }
  }
}
