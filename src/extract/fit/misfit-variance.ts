const FEWEST_BLOCKS = 6;
/** Only what white noise would not reach by this many standard deviations counts as structure. */
const SIGNIFICANCE = 3;

/**
 * The long-run variance of the residuals' structure, by batch means. Errors that are correlated
 * over n readings do not average down, so they harm a smooth curve as white noise of n times
 * their variance would. The worst block size is taken, so that a ripple counts too.
 */
export function misfitVariance(residuals: Float64Array, white: Float64Array): number {
  const sums = residuals.slice();
  const variances = white.slice();
  let worst = 0;
  for (let blocks = sums.length, size = 1; blocks >= FEWEST_BLOCKS; blocks >>= 1, size *= 2) {
    let excess = 0;
    let spread = 0;
    for (let block = 0; block < blocks; block++) {
      excess += sums[block] ** 2 - variances[block];
      spread += 2 * variances[block] ** 2;
    }
    worst = Math.max(worst, (excess - SIGNIFICANCE * Math.sqrt(spread)) / (blocks * size));
    for (let pair = 0; pair < blocks >> 1; pair++) {
      sums[pair] = sums[2 * pair] + sums[2 * pair + 1];
      variances[pair] = variances[2 * pair] + variances[2 * pair + 1];
    }
  }
  return worst;
}
