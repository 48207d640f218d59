import { attempt, NoisewaveError } from "../../errors.js";
import { prepareExtraction } from "../../extract/extract.js";
import type { TrialEstimate, TrialExtractor } from "../../extract/types.js";
import { centre, drawAll } from "../../numeric/distribution.js";
import { memoize } from "../../numeric/memoize.js";
import type { Measurement } from "../../rf/measurement.js";
import { isRandom } from "../../virtual-instruments/error-sources.js";
import { assembleBench } from "../../virtual-instruments/prepare-bench.js";
import { type Scenario, sweepFrequencies } from "../../virtual-instruments/scenario.js";
import { statedUncertainty } from "../../virtual-instruments/stated-uncertainty.js";
import type { Steering } from "../../virtual-instruments/trial-draws.js";
import type { Trial } from "../../virtual-instruments/types.js";
import { requireSources } from "../simulation-checks.js";
import {
  fillErrors,
  quantityCount,
  type TrialErrors,
  type Truth,
  teWeights,
  truthOf,
} from "./quantities.js";
import type { BudgetOptions, LinearTrials } from "./types.js";

// One trial: draw the bench, extract, and hold the result against that trial's own amplifier.

/** How many measurements are offered to the method before a bench counts as refused. */
export const MAX_ATTEMPTS = 32;

/** What the method found in one trial. Its arrays hold only until the next. */
export interface ExtractedTrial {
  readonly estimate: TrialEstimate;
  readonly truth: Truth;
  readonly oscillated: boolean;
}

export interface TrialSteps {
  readonly extract: (trial: number, steering?: Steering) => ExtractedTrial | NoisewaveError;
  readonly judge: (trial: ExtractedTrial) => TrialErrors;
  readonly linear?: LinearTrials;
}

export interface TrialRunner extends Pick<TrialSteps, "linear"> {
  (trial: number): TrialErrors | NoisewaveError;
}

/** The method, with its knots, smoothing, weights and the like chosen once for many trials. */
export interface Choices {
  readonly madeOn: Measurement;
  readonly extractor: TrialExtractor;
}

function choicesOn(
  trial: Trial,
  scenario: Scenario,
  { method, extractOptions }: BudgetOptions,
  known?: Choices | NoisewaveError,
): Choices {
  requireSources(trial);
  const madeOn = { ...trial.measurement, uncertainty: statedUncertainty(scenario) };
  if (known && "madeOn" in known && isSameData(known.madeOn, madeOn)) return known;
  return { madeOn, extractor: prepareExtraction(madeOn, method, extractOptions) };
}

function isSameData(a: unknown, b: unknown): boolean {
  if (!(a instanceof Object && b instanceof Object)) return a === b;
  if (a instanceof Float64Array && b instanceof Float64Array) {
    return a.length === b.length && a.every((value, at) => value === b[at]);
  }
  const keys = Object.keys({ ...a, ...b });
  return keys.every((key) => isSameData(Reflect.get(a, key), Reflect.get(b, key)));
}

/**
 * The choices for a bench. They are made on a typical measurement: each distribution at its centre,
 * and noise from a seed of its own. So they add no scatter that the standard error would miss.
 * Those that are `known` serve again where that measurement is the very same.
 */
export function makeChoices(
  scenario: Scenario,
  options: BudgetOptions,
  known?: Choices | NoisewaveError,
): Choices | NoisewaveError {
  const typical = attempt(() => {
    const { trial } = assembleBench({ ...drawAll(scenario, centre), seed: 0 })(0);
    return choicesOn(trial, scenario, options, known);
  });
  if (!isRandom(scenario) || isUsable(typical)) return typical;
  // The method may yet accept some draws. Flags come after a whole fit, so fewer are tried then.
  const attempts = typical instanceof NoisewaveError ? MAX_ATTEMPTS : 3;
  const bench = assembleBench({ ...scenario, seed: 0 });
  for (let trial = 0; trial < attempts; trial++) {
    const choices = attempt(() => choicesOn(bench(trial).trial, scenario, options));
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

/**
 * The bench and the method, ready for any trial. Without choices, every trial is refused. `shortcut`
 * may put something quicker in the place of the trials.
 */
export function prepareTrials(
  scenario: Scenario,
  options: BudgetOptions,
  choices = makeChoices(scenario, options),
  shortcut = (steps: TrialSteps): TrialSteps => steps,
): TrialRunner {
  if (choices instanceof NoisewaveError) return () => choices;
  const { extract, judge, linear } = shortcut(trialSteps(scenario, options, choices));
  const run: TrialRunner = (number) => {
    const trial = extract(number);
    return trial instanceof NoisewaveError ? trial : judge(trial);
  };
  return Object.assign(run, { linear });
}

function trialSteps(scenario: Scenario, options: BudgetOptions, choices: Choices): TrialSteps {
  // Beside a matched result no method reads the other three S-parameters.
  const vna = { ...scenario.bench.vna, sParameters: "s11" } as const;
  const bench = assembleBench({ ...scenario, bench: { ...scenario.bench, vna } });
  const { source } = options;
  const te = source && teWeights(source, sweepFrequencies(scenario.sweep));
  const truthFor = memoize(truthOf);
  const errors = new Float64Array(quantityCount(source) * scenario.sweep.points);
  return {
    extract: (number, steering) =>
      attempt(() => {
        const { trial } = bench(number, steering);
        // A line on which the amplifier oscillates is missing from its trial.
        const fits = haveSameSources(trial.measurement, choices.madeOn);
        return {
          estimate: (fits ? choices : choicesOn(trial, scenario, options)).extractor(
            trial.measurement,
          ),
          truth: truthFor(trial.truth.waves, te),
          oscillated: trial.oscillations.length > 0,
        };
      }),
    judge: ({ estimate, truth, oscillated }) => {
      const unflagged = fillErrors(errors, estimate, truth, te);
      return { errors, truth, flags: estimate.flags, unflagged, oscillated };
    },
  };
}
