import { attempt, NoisewaveError } from "../../errors.js";
import { prepareExtraction } from "../../extract/prepare-extraction.js";
import type { Flag, TrialExtractor } from "../../extract/types.js";
import { centre, drawAll } from "../../numeric/distribution.js";
import { memoize } from "../../numeric/memoize.js";
import type { Measurement } from "../../rf/measurement.js";
import { isRandom } from "../../virtual-instruments/error-sources.js";
import { prepareBench } from "../../virtual-instruments/prepare-bench.js";
import { type Scenario, sweepFrequencies } from "../../virtual-instruments/scenario.js";
import { statedUncertainty } from "../../virtual-instruments/stated-uncertainty.js";
import type { Trial } from "../../virtual-instruments/types.js";
import { requireSources } from "../simulation-checks.js";
import { fillErrors, quantityCount, teWeights, truthOf } from "./quantities.js";
import type { BudgetOptions } from "./types.js";

// One trial: draw the bench, extract, and hold the result against that trial's own amplifier.

/** How many measurements are offered to the method before a bench counts as refused. */
export const MAX_ATTEMPTS = 32;

/** Its arrays of cells hold only until the next trial. */
export interface TrialErrors {
  readonly errors: Float64Array;
  readonly truth: Float64Array;
  readonly flags: readonly Flag[];
  readonly oscillated: boolean;
}

export type TrialRunner = (trial: number) => TrialErrors | NoisewaveError;

/** The method, with its knots, smoothing, weights and the like chosen once for many trials. */
export interface Choices {
  readonly madeOn: Measurement;
  readonly extractor: TrialExtractor;
}

function choicesOn(trial: Trial, { method, extractOptions }: BudgetOptions): Choices {
  requireSources(trial);
  const madeOn = trial.measurement;
  return { madeOn, extractor: prepareExtraction(madeOn, method, extractOptions) };
}

/**
 * The choices for a bench. They are made on a typical measurement: each distribution at its centre,
 * and noise from a seed of its own. So they add no scatter that the standard error would miss.
 */
export function makeChoices(scenario: Scenario, options: BudgetOptions): Choices | NoisewaveError {
  const typical = attempt(() => {
    const trial = prepareBench({ ...drawAll(scenario, centre), seed: 0 })(0);
    const measurement = { ...trial.measurement, uncertainty: statedUncertainty(scenario) };
    return choicesOn({ ...trial, measurement }, options);
  });
  if (!isRandom(scenario) || isUsable(typical)) return typical;
  // The method may yet accept some draws. Flags come after a whole fit, so fewer are tried then.
  const attempts = typical instanceof NoisewaveError ? MAX_ATTEMPTS : 3;
  const bench = prepareBench({ ...scenario, seed: 0 });
  for (let trial = 0; trial < attempts; trial++) {
    const choices = attempt(() => choicesOn(bench(trial), options));
    if (isUsable(choices)) return choices;
  }
  return typical;
}

/** Trials keep the flags of their choices, so choices that flag everything are of no use. */
function isUsable(choices: Choices | NoisewaveError): boolean {
  if (choices instanceof NoisewaveError) return false;
  return attempt(() => choices.extractor(choices.madeOn).flags.includes("")) === true;
}

const haveSameSources = ({ sources }: Measurement, other: Measurement): boolean =>
  sources.length === other.sources.length &&
  sources.every(({ name }, index) => name === other.sources[index].name);

/** The bench and the method, ready for any trial. Without choices, every trial is refused. */
export function prepareTrials(
  scenario: Scenario,
  options: BudgetOptions,
  choices = makeChoices(scenario, options),
): TrialRunner {
  if (choices instanceof NoisewaveError) return () => choices;
  const bench = prepareBench(scenario);
  const { source } = options;
  const te = source && teWeights(source, sweepFrequencies(scenario.sweep));
  const truthFor = memoize(truthOf);
  const errors = new Float64Array(quantityCount(source) * scenario.sweep.points);
  return (number) =>
    attempt(() => {
      const trial = bench(number);
      // A line on which the amplifier oscillates is missing from its trial.
      const fits = haveSameSources(trial.measurement, choices.madeOn);
      const estimate = (fits ? choices : choicesOn(trial, options)).extractor(trial.measurement);
      const truth = truthFor(trial.truth.waves, te);
      fillErrors(errors, estimate, truth, te);
      const oscillated = trial.oscillations.length > 0;
      return { errors, truth: truth.cells, flags: estimate.flags, oscillated };
    });
}

/** One quantity's sums over a trial's unflagged frequencies. */
export type BandSums = [points: number, errors: number, squares: number, truthSquares: number];

export function bandSums({ errors, truth, flags }: TrialErrors, place: number): BandSums {
  let points = 0;
  let sum = 0;
  let squares = 0;
  let truthSquares = 0;
  for (let cell = place * flags.length, end = cell + flags.length; cell < end; cell++) {
    const error = errors[cell];
    if (Number.isNaN(error)) continue;
    points++;
    sum += error;
    squares += error * error;
    truthSquares += truth[cell] * truth[cell];
  }
  return [points, sum, squares, truthSquares];
}
