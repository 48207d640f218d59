interface Points {
  readonly x: Float64Array;
  readonly y: Float64Array;
}

/** The mean of the known points in each of at most `count` blocks of rows; NaN where none is. */
export function blockMeans(x: ArrayLike<number>, y: ArrayLike<number>, count: number): Points {
  const size = Math.max(1, Math.ceil(x.length / count));
  const empty = (): Float64Array => new Float64Array(Math.ceil(x.length / size));
  const means = { x: empty(), y: empty() };
  for (let block = 0; block < means.x.length; block++) {
    let sumX = 0;
    let sumY = 0;
    let known = 0;
    const end = Math.min((block + 1) * size, x.length);
    for (let index = block * size; index < end; index++) {
      if (!Number.isFinite(y[index])) continue;
      sumX += x[index];
      sumY += y[index];
      known++;
    }
    means.x[block] = sumX / known;
    means.y[block] = sumY / known;
  }
  return means;
}
