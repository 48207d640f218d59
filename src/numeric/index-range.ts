/** The indices from `from` up to, but not including, `to`. */
export interface IndexRange {
  readonly from: number;
  readonly to: number;
}

/** The points of a rising grid that lie from `start` to `stop`, both included. */
export function indexRange(grid: Float64Array, start: number, stop: number): IndexRange {
  const from = countWhile(grid, (value) => value < start);
  return {
    from,
    to: Math.max(
      from,
      countWhile(grid, (value) => value <= stop),
    ),
  };
}

function countWhile(grid: Float64Array, holds: (value: number) => boolean): number {
  let low = 0;
  let high = grid.length;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (holds(grid[middle])) low = middle + 1;
    else high = middle;
  }
  return low;
}
