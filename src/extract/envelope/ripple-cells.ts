import { polar } from "../../numeric/complex.js";
import { type ComplexArray, complexArrayOf } from "../../numeric/complex-array.js";
import type { AlignedSource } from "../align-source.js";
import { type LineEquations, lineEquations } from "../paper/line-equations.js";
import type { LineRipple } from "./find-ripple.js";

/** Enough for the envelopes to change by next to nothing within a cell. */
const CELLS_PER_CYCLE = 8;

/** Runs of readings whose equations are averaged, so that the solver's cost is by the cycle. */
export interface RippleCells {
  /** The mean frequency of each cell's readings. */
  readonly frequencies: Float64Array;
  readonly starts: Int32Array;
  readonly counts: Int32Array;
  /** At each reading, the steady turn of φc. The cells' unknown is the slow rest, C/turn. */
  readonly turn: ComplexArray;
  readonly equations: LineEquations;
}

export function steadyTurn(frequencies: Float64Array, ripple: LineRipple): ComplexArray {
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
    turn: steadyTurn(frequencies, ripple),
    equations: lineEquations(starts.length),
  };
}

/** Fills the cells' equations with the means of the readings'. */
export function averageCells(cells: RippleCells, { excess, level, carrier }: LineEquations): void {
  const { starts, counts, turn, equations } = cells;
  for (let cell = 0; cell < starts.length; cell++) {
    let excessSum = 0;
    let levelSum = 0;
    let re = 0;
    let im = 0;
    const count = counts[cell];
    for (let index = starts[cell], end = index + count; index < end; index++) {
      excessSum += excess[index];
      levelSum += level[index];
      re += carrier.re[index] * turn.re[index] - carrier.im[index] * turn.im[index];
      im += carrier.re[index] * turn.im[index] + carrier.im[index] * turn.re[index];
    }
    const share = 1 / count;
    equations.excess[cell] = excessSum * share;
    equations.level[cell] = levelSum * share;
    equations.carrier.re[cell] = re * share;
    equations.carrier.im[cell] = im * share;
  }
}

/** The ripple's mean turn from one cell to the next, in radians. */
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
