import { attempt, MethodRefusal, NoisewaveError } from "../../errors.js";
import { modelAmplifier } from "../../model/model-amplifier.js";
import { centre, drawAll } from "../../numeric/distribution.js";
import { BUDGET_QUANTITIES } from "../../rf/budget-quantities.js";
import {
  errorSources,
  isRandom,
  withOnlySources,
} from "../../virtual-instruments/error-sources.js";
import { type Scenario, sweepFrequencies } from "../../virtual-instruments/scenario.js";
import { simulate } from "../../virtual-instruments/simulate.js";
import { cellLayout, MAX_FREQUENCIES, thinned } from "./curves.js";
import {
  addsInQuadrature,
  type Comparison,
  compareTrials,
  type Mean,
  recordTrials,
  type TrialRecord,
} from "./paired-trials.js";
import { byQuantity, quantityCount, ROUNDING, teWeights, truthOf } from "./quantities.js";
import { type Choices, MAX_ATTEMPTS, prepareTrials, type TrialRunner } from "./trials.js";
import type { BudgetOptions, BudgetQuantity, CellLayout, SourcePilot } from "./types.js";

// The first few trials, which decide where the rest are spent. Most errors are small, and a pilot
// tells what leaving one out would gain as well as a whole run would.

/** A pilot grows through these until it is good enough. */
const STAGES = [4, 12, 32, 64, 128];
/** With fewer, a standard error is itself too uncertain to go by. */
export const MIN_TRIALS = 32;
/** An error that moves the result by under 1 % of the total cannot change the total by more. */
const INERT = 0.01 ** 2;
/** Under this share of the square, leaving an error out changes the rms by less than 1 %. */
export const NEGLIGIBLE_SHARE = 0.02;
/**
 * The standard deviation allowed between a pilot's figure and that of a run of 1,000 trials: for
 * the quantities that the advice rests on, and for the others.
 */
const PRECISION = { main: 0.015, other: 0.03 };
const MAIN: readonly BudgetQuantity[] = ["tb", "tc", "te"];

/** A longer run is asked for in order to be more precise. */
export const precisionOf = (kind: keyof typeof PRECISION, trials: number): number =>
  PRECISION[kind] * Math.min(1, Math.sqrt(1000 / trials));

export interface WholePilot {
  readonly layout: CellLayout;
  readonly records: readonly TrialRecord[];
  readonly warnings: readonly string[];
}

/** The first trials of the whole bench. It throws where the method refuses the bench outright. */
export function pilotWhole(
  scenario: Scenario,
  options: BudgetOptions,
  choices: Choices | NoisewaveError,
): WholePilot {
  const { method, source, breakdown = true } = options;
  const trials = isRandom(scenario) ? options.trials : 1;
  if (choices instanceof MethodRefusal) {
    const which =
      trials > MAX_ATTEMPTS ? `each of the first ${MAX_ATTEMPTS} trials` : "every trial";
    throw new MethodRefusal(`${method} refuses ${which}: ${choices.message}`);
  }
  if (choices instanceof NoisewaveError) throw choices;

  const run = prepareTrials(scenario, options, choices);
  const samples: Float64Array[] = [];
  const runAndKeep: TrialRunner = (trial) => {
    const outcome = run(trial);
    if (trial < MIN_TRIALS && !(outcome instanceof NoisewaveError)) {
      samples.push(thinned(outcome.errors, quantityCount(source), MAX_FREQUENCIES).slice());
    }
    return outcome;
  };
  const wanted = breakdown ? Math.max(...STAGES) : MIN_TRIALS;
  const records = recordTrials(runAndKeep, Math.min(trials, wanted));

  const frequencies = thinned(sweepFrequencies(scenario.sweep), 1, MAX_FREQUENCIES);
  const design = drawAll(scenario.amplifier, centre);
  const { waves } = modelAmplifier(design, frequencies, scenario.temperature, scenario.noiseLaw);
  const truth = truthOf(waves, source && teWeights(source, frequencies));
  const first = attempt(() => simulate(scenario));
  return {
    layout: cellLayout(frequencies, truth.cells, samples),
    records,
    warnings: first instanceof NoisewaveError ? [] : first.warnings,
  };
}

/** The keys of all errors but this one. */
export const allBut = (scenario: Scenario, key: string): string[] =>
  errorSources(scenario).flatMap((source) => (source.key === key ? [] : [source.key]));

/**
 * The first trials without one error, beside the `whole` bench's. `choices` are that bench's own,
 * since an error that hardly moves the result may still decide the knots.
 */
export function pilotSource(
  scenario: Scenario,
  options: BudgetOptions,
  key: string,
  whole: readonly TrialRecord[],
  choices: Choices | NoisewaveError,
): SourcePilot {
  const run = prepareTrials(withOnlySources(scenario, allBut(scenario, key)), options, choices);
  const isDrawn = isRandom(withOnlySources(scenario, [key]));
  const addedBy = (comparison: Comparison): Mean =>
    isDrawn && addsInQuadrature(comparison) ? comparison.change : comparison.difference;

  const records: TrialRecord[] = [];
  for (let stage = 0; ; stage++) {
    const { length: trials } = recordTrials(run, Math.min(STAGES[stage], whole.length), records);
    const comparisons = byQuantity((quantity) => compareTrials(whole, records, { quantity }));
    const added = byQuantity((quantity) => addedBy(comparisons[quantity]));
    const judged = BUDGET_QUANTITIES.filter((each) => comparisons[each].total > ROUNDING ** 2);
    const isSmall = (quantity: BudgetQuantity): boolean => {
      const [{ change, total }, { value, standardError }] = [
        comparisons[quantity],
        added[quantity],
      ];
      const bound = Math.abs(value) + 2 * standardError;
      return change.value < INERT * total || (stage > 0 && bound < NEGLIGIBLE_SHARE * total);
    };
    const sameFlags = Math.abs(comparisons.ta.keptFraction - 1) < 0.01;
    if (sameFlags && judged.every(isSmall)) return { trials, added, verdict: "small" };
    if (trials < Math.min(MIN_TRIALS, whole.length)) continue;
    const needed = Math.max(
      ...judged.map((each) =>
        trialsNeeded(each, comparisons[each], added[each], trials, options.trials),
      ),
    );
    // Where the pilot has had all the trials that there are, a run costs no more.
    const isWorthwhile = sameFlags && whole.length < options.trials && isRandom(scenario);
    // A short pilot knows that number only roughly, so it gets the benefit of the doubt.
    const available = trials < whole.length ? 4 * whole.length : trials;
    if (!(isWorthwhile && needed <= available)) return { trials, added, verdict: "run" };
    if (needed <= trials) return { trials, added, verdict: "estimated" };
  }
}

/** The pilot trials at which total² − `added` would stand in for a run of `allTrials`. */
function trialsNeeded(
  quantity: BudgetQuantity,
  { total, cross, change }: Comparison,
  added: Mean,
  trials: number,
  allTrials: number,
): number {
  const precision = precisionOf(MAIN.includes(quantity) ? "main" : "other", allTrials);
  const allowed = (2 * precision * Math.max(0, total - added.value)) ** 2;
  // A run keeps a chance part of the cross term, which adding in quadrature leaves out.
  const chance = added === change ? (cross.standardError ** 2 * trials) / allTrials : 0;
  return allowed > chance ? (added.standardError ** 2 * trials) / (allowed - chance) : Infinity;
}
