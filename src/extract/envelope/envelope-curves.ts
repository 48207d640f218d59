import {
  type BandMatrix,
  bandEntry,
  bandMatrix,
  factorBand,
  invertBand,
  solveBand,
} from "../../numeric/band-matrix.js";
import type { ComplexArray } from "../../numeric/complex-array.js";
import { type Knots, type SplineBasis, splineBasis } from "../../numeric/spline-basis.js";
import type { RippleCells } from "./ripple-cells.js";

/** Tb, and the real and imaginary parts of C/turn. Their coefficients are interleaved. */
const CURVES = 3;
/** The unknowns in one cell's equation. */
const TERMS = 4 * CURVES;
/** Holds a coefficient that has no readings near it, and is too weak to move any other. */
const RIDGE = 1e-9;

/** The ripple's mean and complex amplitude as splines, by least squares on the cells. */
export class EnvelopeCurves {
  private readonly basis: SplineBasis;
  private readonly normal: BandMatrix;
  private readonly coefficients: Float64Array;
  private readonly terms = new Float64Array(TERMS);
  /** Of each cell's equation, after `solve`. */
  readonly residuals: Float64Array;

  constructor(
    readonly knots: Knots,
    private readonly cells: RippleCells,
  ) {
    this.basis = splineBasis(knots, cells.frequencies);
    this.coefficients = new Float64Array(CURVES * (knots.spans + 3));
    this.normal = bandMatrix(this.coefficients.length, TERMS);
    this.residuals = new Float64Array(cells.frequencies.length);
  }

  /** The cells, less the unknowns. */
  get freedom(): number {
    return this.residuals.length - this.coefficients.length;
  }

  /** Solves the equations that the cells hold now. */
  solve(): void {
    const { normal, coefficients, terms, residuals } = this;
    const { excess } = this.cells.equations;
    const { values } = normal;
    values.fill(0);
    coefficients.fill(0);
    for (let cell = 0; cell < excess.length; cell++) {
      const first = this.fillTerms(cell);
      for (let i = 0; i < TERMS; i++) {
        const term = terms[i];
        const at = (first + i) * TERMS - i;
        for (let j = i; j < TERMS; j++) values[at + j] += term * terms[j];
        coefficients[first + i] += term * excess[cell];
      }
    }
    for (let row = 0; row < normal.size; row++) values[row * TERMS] += RIDGE;
    factorBand(normal);
    solveBand(normal, coefficients);
    for (let cell = 0; cell < excess.length; cell++) {
      const first = this.fillTerms(cell);
      let residual = excess[cell];
      for (let i = 0; i < TERMS; i++) residual -= terms[i] * coefficients[first + i];
      residuals[cell] = residual;
    }
  }

  /** Returns the index of the first unknown that the terms multiply. */
  private fillTerms(cell: number): number {
    const { level, carrier } = this.cells.equations;
    for (let k = 0; k < 4; k++) {
      const weight = this.basis.weights[4 * cell + k];
      this.terms[CURVES * k] = weight * level[cell];
      this.terms[CURVES * k + 1] = 2 * weight * carrier.re[cell];
      this.terms[CURVES * k + 2] = -2 * weight * carrier.im[cell];
    }
    return CURVES * this.basis.span[cell];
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
