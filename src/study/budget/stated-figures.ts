import { attempt, NoisewaveError } from "../../errors.js";
import { extract } from "../../extract/extract.js";
import type { Estimate, StatedError } from "../../extract/types.js";
import { BUDGET_QUANTITIES } from "../../rf/budget-quantities.js";
import { varianceAlong } from "../../rf/wave-covariance.js";
import { isRandom } from "../../virtual-instruments/error-sources.js";
import { prepareBench } from "../../virtual-instruments/prepare-bench.js";
import { type Scenario, sweepFrequencies } from "../../virtual-instruments/scenario.js";
import { MAX_FREQUENCIES, thinned } from "./curves.js";
import { byQuantity, quantityCount, type TeWeights, teWeights, truthOf } from "./quantities.js";
import type { BudgetOptions, BudgetQuantity, StatedFigures } from "./types.js";

/** Only `misfit` makes the stated uncertainty differ much between trials, so a few will do. */
const TRIALS = 3;

/** What `extract` states for the first trials. Undefined where the method states nothing. */
export function statedFigures(
  scenario: Scenario,
  { method, extractOptions, source, trials }: BudgetOptions,
): StatedFigures | undefined {
  if (method !== "fit" && method !== "per-frequency") return undefined;
  const bench = prepareBench(scenario);
  const { points } = scenario.sweep;
  const te = source && teWeights(source, sweepFrequencies(scenario.sweep));
  const quantities = BUDGET_QUANTITIES.slice(0, quantityCount(source));
  const [counts, variances, truthSquares] = [0, 1, 2].map(
    () => new Float64Array(quantities.length * points),
  );
  const notCovered = new Set<StatedError>();
  let [extracted, flagged] = [0, 0];
  for (let number = 0; number < (isRandom(scenario) ? Math.min(TRIALS, trials) : 1); number++) {
    const result = attempt(() => {
      const { measurement, truth } = bench(number);
      return { truth, estimate: extract(measurement, method, extractOptions) };
    });
    if (result instanceof NoisewaveError) continue;
    const { estimate } = result;
    const { cells } = truthOf(result.truth.waves, te);
    extracted++;
    flagged += estimate.flags.filter(Boolean).length;
    for (const name of estimate.components?.notCovered ?? []) notCovered.add(name);
    for (let cell = 0; cell < cells.length; cell++) {
      const at = cell % points;
      if (estimate.flags[at]) continue;
      const variance = varianceOf(estimate, quantities[(cell - at) / points], at, cells[cell], te);
      if (!Number.isFinite(variance)) continue;
      counts[cell]++;
      variances[cell] += variance;
      truthSquares[cell] += cells[cell] ** 2;
    }
  }
  if (extracted === 0) return undefined;
  const rms = variances.map((sum, cell) => Math.sqrt(sum / counts[cell]));
  return {
    trials: extracted,
    flaggedFraction: flagged / (extracted * points),
    headline: byQuantity((quantity, place) => {
      const overBand = (sums: Float64Array): number =>
        sums.subarray(place * points, (place + 1) * points).reduce((sum, each) => sum + each, 0);
      const weight = quantity === "phiC" ? overBand(counts) : overBand(truthSquares) / 100 ** 2;
      return Math.sqrt(overBand(variances) / weight);
    }),
    cells: thinned(rms, quantities.length, MAX_FREQUENCIES),
    notCovered: [...notCovered],
  };
}

/** `value` is the quantity's own, which for Γopt is its magnitude. */
function varianceOf(
  { uncertainties = {}, covariance, waves }: Estimate,
  quantity: BudgetQuantity,
  at: number,
  value: number,
  te?: TeWeights,
): number {
  const square = (values?: Float64Array): number => (values?.[at] ?? Number.NaN) ** 2;
  if (quantity === "gammaOpt") {
    const { gammaOptMagnitude, gammaOptAngle } = uncertainties;
    return square(gammaOptMagnitude) + value ** 2 * square(gammaOptAngle);
  }
  if (quantity !== "te") return square(uncertainties[quantity]);
  if (!(covariance && waves && te)) return Number.NaN;
  const [re, im] = [waves.correlation.re[at], waves.correlation.im[at]];
  const alongC = te.ofTc[at] / Math.hypot(re, im);
  const gradient = [te.ofTa[at], te.ofTb[at], te.ofRe[at] + alongC * re, te.ofIm[at] + alongC * im];
  return varianceAlong(covariance, at, gradient);
}
