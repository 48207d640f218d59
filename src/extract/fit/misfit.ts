import { masked, mean } from "../../numeric/sums.js";
import type { Fit } from "./types.js";

const FEWEST_BLOCKS = 6;
/** Only what white noise would not reach by this many standard deviations counts as structure. */
const SIGNIFICANCE = 3;
/** Of two sources, the one that fits better gets at most this many times the other's weight. */
const GREATEST_PREFERENCE = 30;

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

/**
 * The misfit that each trace is weighted by. None counts as fitting better than the middle one,
 * or than one that cannot be spared: the fit would bend to it, find it perfect, and trust it alone.
 */
export function pooledMisfits({ problem: { traces }, noise }: Fit): number[] {
  const misfits = noise.map(({ misfit }) => misfit);
  const sorted = misfits.filter((_, at) => traces[at].telling).sort((a, b) => a - b);
  const [lower, upper] = [sorted[(sorted.length - 1) >> 1], sorted[sorted.length >> 1]];
  const least = Math.max(
    // Under the geometric mean, two sources that merely disagree keep the weights that they have.
    Math.sqrt(lower * upper),
    upper / GREATEST_PREFERENCE,
    ...misfits.filter((_, at) => traces[at].anchorsGain),
  );
  return misfits.map((misfit) => Math.max(misfit, least));
}

/** How much of the errors' variance is misfit and not noise. */
export function misfitShare(fit: Fit): number {
  const misfits = pooledMisfits(fit);
  return mean(
    fit.noise.map(({ white, kept }, at) => misfits[at] / (misfits[at] + mean(masked(white, kept)))),
  );
}
