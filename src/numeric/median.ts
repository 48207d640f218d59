/** The middle value, or NaN where there is none. NaN counts as the largest value. */
export function median(values: ArrayLike<number>): number {
  const pool = Float64Array.from(values);
  if (pool.length === 0) return Number.NaN;
  const [lower, upper] = [(pool.length - 1) >> 1, pool.length >> 1];
  if (pool.includes(Number.NaN)) pool.sort();
  else {
    select(pool, upper);
    if (lower < upper) select(pool.subarray(0, upper), lower);
  }
  return (pool[lower] + pool[upper]) / 2;
}

/** The value that this fraction of the others lie below. */
export function quantile(values: ArrayLike<number>, fraction: number): number {
  const pool = Float64Array.from(values);
  const rank = Math.round(fraction * (pool.length - 1));
  if (pool.includes(Number.NaN)) pool.sort();
  else select(pool, rank);
  return pool[rank] ?? Number.NaN;
}

/** Puts the value of this rank in its place, with none larger before it, in linear time (Hoare 1961). */
function select(pool: Float64Array, rank: number): void {
  let [left, right] = [0, pool.length - 1];
  // Pivots that keep missing, as in some regular data, would take quadratic time.
  for (let round = 0; round < 64 && left < right; round++) {
    const pivot = pool[(left + right) >> 1];
    let [up, down] = [left, right];
    while (up <= down) {
      while (pool[up] < pivot) up++;
      while (pool[down] > pivot) down--;
      if (up > down) break;
      const held = pool[up];
      pool[up++] = pool[down];
      pool[down--] = held;
    }
    if (down < rank) left = up;
    if (rank < up) right = down;
  }
  if (left < right) pool.subarray(left, right + 1).sort();
}
