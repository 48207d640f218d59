import { MethodRefusal } from "../../errors.js";
import { DEGREE, evaluateSpline, type SplineBasis, splineBasis } from "../../numeric/b-spline.js";
import { polar } from "../../numeric/complex.js";
import { type ComplexArray, complexArray, complexArrayOf } from "../../numeric/complex-array.js";
import { invertSkyline } from "../../numeric/invert-skyline.js";
import {
  cholesky,
  entryIndex,
  type Skyline,
  skyline,
  solveFactored,
} from "../../numeric/skyline.js";
import type { AlignedSource } from "../align-source.js";
import type { Band } from "../types.js";
import type { ChosenLine, LineRipple } from "./envelope-line.js";
import { type LineEquations, lineEquations } from "./line-equations.js";

/** Enough for the envelopes to change by next to nothing within a cell. */
const CELLS_PER_CYCLE = 8;

/** Runs of readings whose equations are averaged, so that the solver's cost is by the cycle. */
export interface RippleCells {
  /** The mean frequency of each cell's readings. */
  readonly frequencies: Float64Array;
  readonly starts: Int32Array;
  readonly counts: Int32Array;
  /** At each reading, the mean delay of C. The cells' unknown is the slow rest, C/phasor. */
  readonly phasor: ComplexArray;
  readonly equations: LineEquations;
}

export function delayPhasor(frequencies: Float64Array, ripple: LineRipple): ComplexArray {
  return complexArrayOf(frequencies.length, (index) =>
    polar(1, -2 * Math.PI * frequencies[index] * ripple.amplifierDelay),
  );
}

export function rippleCells(line: AlignedSource, ripple: LineRipple): RippleCells {
  const { frequencies } = line;
  const width = 1 / (CELLS_PER_CYCLE * ripple.delay);
  const excluded = new Set(line.excluded);
  const [starts, counts, centres]: number[][] = [[], [], []];
  for (let start = 0, end = 0; start < frequencies.length; start = Math.max(end, start + 1)) {
    let sum = 0;
    for (end = start; frequencies[end] - frequencies[start] < width && !excluded.has(end); end++) {
      sum += frequencies[end];
    }
    if (end === start) continue;
    starts.push(start);
    counts.push(end - start);
    centres.push(sum / (end - start));
  }
  return {
    frequencies: Float64Array.from(centres),
    starts: Int32Array.from(starts),
    counts: Int32Array.from(counts),
    phasor: delayPhasor(frequencies, ripple),
    equations: lineEquations(starts.length),
  };
}

/** Fills the cells' equations with the means of the readings'. */
export function averageCells(cells: RippleCells, { excess, level, carrier }: LineEquations): void {
  const { starts, counts, equations } = cells;
  const { re: cos, im: sin } = cells.phasor;
  const { re: along, im: across } = carrier;
  for (let cell = 0; cell < starts.length; cell++) {
    let excessSum = 0;
    let levelSum = 0;
    let re = 0;
    let im = 0;
    const count = counts[cell];
    for (let index = starts[cell], end = index + count; index < end; index++) {
      excessSum += excess[index];
      levelSum += level[index];
      const x = along[index];
      const y = across[index];
      re += x * cos[index] - y * sin[index];
      im += x * sin[index] + y * cos[index];
    }
    const fraction = 1 / count;
    equations.excess[cell] = excessSum * fraction;
    equations.level[cell] = levelSum * fraction;
    equations.carrier.re[cell] = re * fraction;
    equations.carrier.im[cell] = im * fraction;
  }
}

/** The ripple's mean phase change from one cell to the next, in radians. */
export function phaseStep({ equations: { carrier } }: RippleCells): number {
  const { re, im } = carrier;
  let along = 0;
  let across = 0;
  for (let cell = 1; cell < re.length; cell++) {
    along += re[cell] * re[cell - 1] + im[cell] * im[cell - 1];
    across += im[cell] * re[cell - 1] - re[cell] * im[cell - 1];
  }
  return Math.atan2(across, along);
}

/** Any denser, and the mean could follow the ripple itself. */
const SPANS_PER_CYCLE = 0.7;
/** Spans are never thinned below this many, whatever the noise. */
const MIN_THINNED_SPANS = 8;

/**
 * Envelopes with as much detail as the ripple can give. On a long line that is more than the
 * amplifier has, so the spans are halved for as long as generalised cross-validation gains by it.
 */
export function chooseCurves({ line, ripple }: ChosenLine, cells: RippleCells): EnvelopeCurves {
  const { frequencies } = line;
  const band = { start: frequencies[0], stop: frequencies[frequencies.length - 1] };
  const solved = (spans: number): EnvelopeCurves => {
    const curves = new EnvelopeCurves(cells, band, spans);
    curves.solve();
    return curves;
  };
  // Each B-spline has three unknowns, so four cells for each leave some to judge the noise by.
  const affordable = Math.floor(cells.frequencies.length / 4) - 3;
  if (affordable < 1) {
    throw new MethodRefusal(
      `too little of ${line.name} is left to draw its envelopes; exclude less, or sweep more points`,
    );
  }
  let best = solved(Math.min(Math.floor(SPANS_PER_CYCLE * ripple.cycles), affordable));
  while (best.spans >= 2 * MIN_THINNED_SPANS) {
    const thinner = solved(Math.ceil(best.spans / 2));
    if (crossValidation(thinner) >= crossValidation(best)) break;
    best = thinner;
  }
  return best;
}

function crossValidation({ residuals, freedom }: EnvelopeCurves): number {
  return residuals.reduce((sum, residual) => sum + residual * residual, 0) / freedom ** 2;
}

/** The ripple's mean and complex amplitude as splines, by least squares on the cells. */
export class EnvelopeCurves {
  private readonly basis: SplineBasis;
  private readonly normal: NormalEquations;
  /** The coefficients of each of the curves. */
  private readonly splines: readonly Float64Array[];
  /** C/phasor at the cells. */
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

  /** The cells, minus the unknowns. */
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

  /** Writes Tb and C at the points that `basis` and `phasor` are for. */
  evaluate(basis: SplineBasis, phasor: ComplexArray, tb: Float64Array, c: ComplexArray): void {
    this.evaluateSlow(basis, tb, c);
    const { re, im } = c;
    const { re: cos, im: sin } = phasor;
    for (let index = 0; index < re.length; index++) {
      const slowRe = re[index];
      re[index] = slowRe * cos[index] - im[index] * sin[index];
      im[index] = slowRe * sin[index] + im[index] * cos[index];
    }
  }

  /** After `solve`: the variances of Tb, Re C and Im C added up, for cells of unit variance. */
  varianceFactors({ starts, values }: SplineBasis): Float64Array {
    const covariance = invertSkyline(this.factor());
    const factors = new Float64Array(values[0].length);
    for (let span = 0; span < this.spans; span++) {
      for (const [k, splineK] of values.entries()) {
        for (const [m, splineM] of values.entries()) {
          const shared = traceOfBlock(covariance, CURVES * (span + k), CURVES * (span + m));
          for (let index = starts[span]; index < starts[span + 1]; index++) {
            factors[index] += shared * splineK[index] * splineM[index];
          }
        }
      }
    }
    return factors;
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

/** Tb, and the real and imaginary parts of C/phasor. Their coefficients are interleaved. */
const CURVES = 3;
/** Holds a coefficient that has no readings near it, and is too weak to move any other. */
const RIDGE = 1e-9;

/** AᵀA and Aᵀy. A cell's row of A is each B-spline times (l, r, i) = (level, 2·Re, −2·Im). */
export interface NormalEquations {
  readonly matrix: Skyline;
  readonly right: Float64Array;
}

export function normalEquations(spans: number): NormalEquations {
  const first = Int32Array.from(
    { length: CURVES * (spans + DEGREE) },
    (_, row) => CURVES * Math.max(Math.floor(row / CURVES) - DEGREE, 0),
  );
  return { matrix: skyline(first), right: new Float64Array(first.length) };
}

function fillNormalEquations(
  { matrix, right }: NormalEquations,
  basis: SplineBasis,
  equations: LineEquations,
): void {
  matrix.values.fill(0);
  right.fill(0);
  for (let row = 0; row < right.length; row++) matrix.values[matrix.offsets[row] + row] = RIDGE;
  for (let span = 0; span < basis.spans; span++) {
    for (let k = 0; k <= DEGREE; k++) {
      addRight(right, basis, equations, span, k);
      for (let m = 0; m <= k; m++) addBlock(matrix, basis, equations, span, k, m);
    }
  }
}

/** Adds one span's cells to the rows of its k-th B-spline. */
function addRight(
  right: Float64Array,
  { starts, values }: SplineBasis,
  { excess, level, carrier }: LineEquations,
  span: number,
  k: number,
): void {
  const row = CURVES * (span + k);
  const spline = values[k];
  for (let cell = starts[span]; cell < starts[span + 1]; cell++) {
    const y = spline[cell] * excess[cell];
    right[row] += y * level[cell];
    right[row + 1] += 2 * y * carrier.re[cell];
    right[row + 2] -= 2 * y * carrier.im[cell];
  }
}

/** Adds one span's cells to the 3 × 3 block of its k-th and m-th B-splines, where m ≤ k. */
function addBlock(
  { offsets, values: entries }: Skyline,
  { starts, values }: SplineBasis,
  { level, carrier }: LineEquations,
  span: number,
  k: number,
  m: number,
): void {
  let [ll, lr, li, rr, ri, ii] = [0, 0, 0, 0, 0, 0];
  const [splineK, splineM] = [values[k], values[m]];
  for (let cell = starts[span], end = starts[span + 1]; cell < end; cell++) {
    const weight = splineK[cell] * splineM[cell];
    const l = level[cell];
    const r = 2 * carrier.re[cell];
    const i = -2 * carrier.im[cell];
    ll += weight * l * l;
    lr += weight * l * r;
    li += weight * l * i;
    rr += weight * r * r;
    ri += weight * r * i;
    ii += weight * i * i;
  }
  const row = CURVES * (span + k);
  const column = CURVES * (span + m);
  const first = offsets[row] + column;
  const second = offsets[row + 1] + column;
  const third = offsets[row + 2] + column;
  entries[first] += ll;
  entries[second] += lr;
  entries[second + 1] += rr;
  entries[third] += li;
  entries[third + 1] += ri;
  entries[third + 2] += ii;
  // A block on the diagonal has only its lower half.
  if (m === k) return;
  entries[first + 1] += lr;
  entries[first + 2] += li;
  entries[second + 2] += ri;
}
