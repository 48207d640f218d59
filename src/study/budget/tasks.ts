import { attempt, InputError, NoisewaveError } from "../../errors.js";
import { extract } from "../../extract/extract.js";
import type { Estimate, StatedError } from "../../extract/types.js";
import { LIMITS } from "../../limits.js";
import { BUDGET_QUANTITIES } from "../../rf/budget-quantities.js";
import { varianceAlong } from "../../rf/wave-covariance.js";
import { isRandom, withOnlySources } from "../../virtual-instruments/error-sources.js";
import { prepareBench } from "../../virtual-instruments/prepare-bench.js";
import { type Scenario, sweepFrequencies } from "../../virtual-instruments/scenario.js";
import type { DriftRemedies } from "../design/types.js";
import { driftRemediesOfScenario } from "../drift-remedies.js";
import { addTrials, emptyAccumulator } from "./accumulator.js";
import { findAllowance, findJointAllowance } from "./allowances.js";
import { binnedTrials, MAX_FREQUENCIES, thinned } from "./curves.js";
import { withLinearTrials } from "./linear-trials.js";
import type { TrialRecord } from "./paired-trials.js";
import { allBut, pilotSource, pilotWhole, precisionOf, type WholePilot } from "./pilots.js";
import { byQuantity, quantityCount, type TeWeights, teWeights, truthOf } from "./quantities.js";
import { type Choices, makeChoices, prepareTrials, type TrialRunner } from "./trials.js";
import type {
  Accumulator,
  Allowance,
  BudgetOptions,
  BudgetQuantity,
  JointAllowance,
  SourcePilot,
  StatedFigures,
  Study,
  Target,
  TrialRange,
} from "./types.js";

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

/** Throws where a budget with these options could mean nothing. */
export function requireOptions(
  { sweep }: Scenario,
  { trials, source, allow }: BudgetOptions,
): void {
  if (!(Number.isInteger(trials) && trials >= 1 && trials <= LIMITS.trials)) {
    throw new InputError(`the number of trials must be a whole number from 1 to ${LIMITS.trials}`);
  }
  if (source && teWeights(source, sweepFrequencies(sweep)).ofTa.every(Number.isNaN)) {
    throw new InputError(
      "the source has no Te at any frequency of the sweep; give one that is known there, with |Γ| under 1",
      { file: source.name },
    );
  }
  if (!source && allow?.some(({ quantity }) => quantity === "te")) {
    throw new InputError('a target for Te needs a source; add, for example, --source "20+35j ohm"');
  }
  if (allow?.some(({ limit }) => !(limit > 0))) throw new InputError("a target must be above zero");
}

/**
 * The pieces of a budget's work. Arguments and results are plain data, and no result depends on
 * which pieces ran before, so any thread may take any of them.
 */
export class BudgetTasks {
  /** Those that may be wanted again, by the keys of the errors that are on. */
  readonly #choices = new Map<string, Choices | NoisewaveError>();
  #whole: Choices | NoisewaveError | undefined;
  #current: { readonly id: number; readonly run: TrialRunner } | undefined;

  constructor(
    private readonly scenario: Scenario,
    private readonly options: BudgetOptions,
  ) {}

  pilotWhole(): WholePilot {
    return pilotWhole(this.scenario, this.options, this.#wholeChoices());
  }

  pilotSource(key: string, whole: readonly TrialRecord[]): SourcePilot {
    const keep = allBut(this.scenario, key);
    const choices = this.#choicesFor(keep);
    const pilot = pilotSource(this.scenario, this.options, key, whole, choices);
    if (pilot.verdict === "run") this.#choices.set(keep.join(), choices);
    return pilot;
  }

  statedFigures(): StatedFigures | undefined {
    return statedFigures(this.scenario, this.options);
  }

  driftRemedies(): DriftRemedies | undefined {
    return driftRemediesOfScenario(this.scenario);
  }

  /** `accumulator` is the one to add to, where the caller is on this thread. */
  accumulate(
    study: Study,
    range: TrialRange,
    accumulator = emptyAccumulator(
      quantityCount(this.options.source),
      study.layout,
      range.from < binnedTrials(study.trials),
    ),
  ): Accumulator {
    if (this.#current?.id !== study.id) this.#current = { id: study.id, run: this.#prepare(study) };
    addTrials(accumulator, this.#current.run, study, range);
    return accumulator;
  }

  allowance(key: string, target: Target): Allowance {
    return findAllowance(this.scenario, this.options, key, target);
  }

  jointAllowance(allowances: readonly Allowance[], target: Target): JointAllowance {
    return findJointAllowance(this.scenario, this.options, allowances, target);
  }

  #prepare({ scenario, keep, idealChoices, trials }: Study): TrialRunner {
    const { options } = this;
    if (scenario) return prepareTrials(scenario, options);
    if (!keep) return prepareTrials(this.scenario, options, this.#wholeChoices());
    const ideal = idealChoices ? this.#choicesFor([]) : undefined;
    if (ideal) this.#choices.set("", ideal);
    // An amplifier may oscillate on a lossless line, and on no other.
    const choices = !ideal || ideal instanceof NoisewaveError ? this.#choicesFor(keep) : ideal;
    return prepareTrials(withOnlySources(this.scenario, keep), options, choices, (steps) =>
      withLinearTrials(steps, trials, precisionOf("main", options.trials)),
    );
  }

  #wholeChoices(): Choices | NoisewaveError {
    this.#whole ??= makeChoices(this.scenario, this.options);
    return this.#whole;
  }

  #choicesFor(keep: readonly string[]): Choices | NoisewaveError {
    const known = this.#choices.get(keep.join());
    return (
      known ?? makeChoices(withOnlySources(this.scenario, keep), this.options, this.#wholeChoices())
    );
  }
}
