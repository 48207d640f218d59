interface Points {
  readonly x: Float64Array;
  readonly y: Float64Array;
}

/** The mean of the known points in each of at most `count` blocks of rows; NaN where none is. */
export function blockMeans(x: ArrayLike<number>, y: ArrayLike<number>, count: number): Points {
  const size = Math.max(1, Math.ceil(x.length / count));
  const empty = (): Float64Array => new Float64Array(Math.ceil(x.length / size));
  const [sumX, sumY, known] = [empty(), empty(), empty()];
  for (let index = 0; index < x.length; index++) {
    if (!Number.isFinite(y[index])) continue;
    const block = Math.floor(index / size);
    sumX[block] += x[index];
    sumY[block] += y[index];
    known[block]++;
  }
  const mean = (sum: number, block: number): number => sum / known[block];
  return { x: sumX.map(mean), y: sumY.map(mean) };
}
