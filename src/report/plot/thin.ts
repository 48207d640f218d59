// Each function picks the indices worth drawing, in a number that the frame's width bounds.

/** A series in pixels. A point that is not finite is a gap. */
export interface Trace {
  readonly x: Float64Array;
  readonly y: Float64Array;
}

/** How far, in pixels, a thinned curve may stray from a point that it skips. */
const TOLERANCE = 0.15;
const SAMPLED_POINTS = 330;
const POINT_COLUMN = 8;

/**
 * The unbroken pieces of a curve. Each column of pixels keeps its lowest and highest point, so
 * ripple and spikes survive. A step of more than `jump` pixels breaks the curve.
 */
export function thinCurve(trace: Trace, jump = Infinity): number[][] {
  const { y } = trace;
  return columnExtremes(trace, 1)
    .flatMap((run) => split(run, (from, to) => Math.abs(y[to] - y[from]) > jump))
    .map((run) => simplify(trace, run));
}

/** An even sample, which shows the density, and the extremes, which show the scatter. */
export function thinPoints(trace: Trace): number[] {
  const { x, y } = trace;
  const stride = x.length <= 1.5 * SAMPLED_POINTS ? 1 : Math.ceil(x.length / SAMPLED_POINTS);
  const sample: number[] = [];
  for (let index = 0; index < x.length; index += stride) {
    if (Number.isFinite(x[index] + y[index])) sample.push(index);
  }
  return union(sample, columnExtremes(trace, POINT_COLUMN).flat());
}

/** The pieces of a band, each with the points that either of its edges needs. */
export function thinBand(lower: Trace, upper: Trace, jump = Infinity): number[][] {
  const withGapsOf = (edge: Trace, other: Trace): Trace => {
    const y = edge.y.slice();
    for (let index = 0; index < y.length; index++)
      if (!Number.isFinite(other.y[index])) y[index] = Number.NaN;
    return { x: edge.x, y };
  };
  const middle = (index: number): number => (lower.y[index] + upper.y[index]) / 2;
  const tops = thinCurve(withGapsOf(upper, lower));
  return thinCurve(withGapsOf(lower, upper))
    .map((run, piece) => union(run, tops[piece]))
    .flatMap((run) =>
      split(run, (from, to) => {
        const isStep = to === from + 1 || lower.x[to] - lower.x[from] < 2;
        return isStep && Math.abs(middle(to) - middle(from)) > jump;
      }),
    );
}

function split(indices: number[], breaks: (from: number, to: number) => boolean): number[][] {
  const runs: number[][] = [];
  let start = 0;
  for (let place = 1; place <= indices.length; place++) {
    if (place < indices.length && !breaks(indices[place - 1], indices[place])) continue;
    runs.push(indices.slice(start, place));
    start = place;
  }
  return runs;
}

function union(a: number[], b: number[]): number[] {
  return [...new Set([...a, ...b])].sort((left, right) => left - right);
}

/**
 * The runs between gaps, each with its ends and the extremes of its columns. A gap narrower than a
 * column is bridged, since there may be any number of them.
 */
function columnExtremes({ x, y }: Trace, width: number): number[][] {
  const runs: number[][] = [];
  const keep = (index: number): void => {
    const run = runs[runs.length - 1];
    if (run && index > run[run.length - 1]) run.push(index);
  };
  const closeColumn = (one: number, other: number): void => {
    keep(Math.min(one, other));
    keep(Math.max(one, other));
  };
  let last = -1;
  let lowest = -1;
  let highest = -1;
  let columnEnd = -Infinity;
  for (let index = 0; index < x.length; index++) {
    if (!Number.isFinite(x[index] + y[index])) continue;
    const startsRun = last < 0 || (index > last + 1 && x[index] - x[last] >= width);
    if (startsRun || x[index] >= columnEnd || x[index] < columnEnd - width) {
      closeColumn(lowest, highest);
      columnEnd = (Math.floor(x[index] / width) + 1) * width;
      lowest = highest = index;
    }
    if (startsRun) {
      keep(last);
      runs.push([index]);
    }
    if (y[index] < y[lowest]) lowest = index;
    if (y[index] > y[highest]) highest = index;
    last = index;
  }
  closeColumn(lowest, highest);
  keep(last);
  return runs;
}

/** Draws each straight piece as far as its slope can pass all the points that it skips. */
function simplify({ x, y }: Trace, run: number[]): number[] {
  const kept = [run[0]];
  let least = -Infinity;
  let most = Infinity;
  for (let place = 1; place < run.length; place++) {
    const index = run[place];
    const slope = (offset: number): number => {
      const anchor = kept[kept.length - 1];
      return (y[index] + offset - y[anchor]) / (x[index] - x[anchor]);
    };
    if (place > 1 && !(slope(0) > least && slope(0) < most)) {
      kept.push(run[place - 1]);
      [least, most] = [-Infinity, Infinity];
    }
    least = Math.max(least, slope(-TOLERANCE));
    most = Math.min(most, slope(TOLERANCE));
  }
  return run.length > 1 ? [...kept, run[run.length - 1]] : kept;
}
