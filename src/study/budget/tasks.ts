import { InputError, NoisewaveError } from "../../errors.js";
import { LIMITS } from "../../limits.js";
import { withOnlySources } from "../../virtual-instruments/error-sources.js";
import { type Scenario, sweepFrequencies } from "../../virtual-instruments/scenario.js";
import type { DriftRemedies } from "../design/types.js";
import { driftRemediesOfScenario } from "../drift-remedies.js";
import { findAllowance, findJointAllowance } from "./allowances.js";
import type { TrialRecord } from "./paired-trials.js";
import { pilotSource, pilotWhole, type WholePilot } from "./pilots.js";
import { quantityCount, teWeights } from "./quantities.js";
import { statedFigures } from "./stated-figures.js";
import { addTrials, emptyTally } from "./tally.js";
import { type Choices, makeChoices, prepareTrials, type TrialRunner } from "./trials.js";
import type {
  Allowance,
  BudgetOptions,
  JointAllowance,
  SourcePilot,
  StatedFigures,
  Study,
  Tally,
  Target,
  TrialRange,
} from "./types.js";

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
  readonly #choices = new Map<"whole" | "ideal", Choices | NoisewaveError>();
  #current: { readonly id: number; readonly run: TrialRunner } | undefined;

  constructor(
    private readonly scenario: Scenario,
    private readonly options: BudgetOptions,
  ) {}

  pilotWhole(): WholePilot {
    return pilotWhole(this.scenario, this.options, this.#choicesFor("whole"));
  }

  pilotSource(key: string, whole: readonly TrialRecord[]): SourcePilot {
    return pilotSource(this.scenario, this.options, key, whole);
  }

  statedFigures(): StatedFigures | undefined {
    return statedFigures(this.scenario, this.options);
  }

  driftRemedies(): DriftRemedies | undefined {
    return driftRemediesOfScenario(this.scenario);
  }

  /** `tally` is the one to add to, where the caller is on this thread. */
  tally(
    study: Study,
    range: TrialRange,
    tally = emptyTally(quantityCount(this.options.source), study.layout),
  ): Tally {
    if (this.#current?.id !== study.id) this.#current = { id: study.id, run: this.#prepare(study) };
    addTrials(tally, this.#current.run, study, range);
    return tally;
  }

  allowance(key: string, target: Target): Allowance {
    return findAllowance(this.scenario, this.options, key, target);
  }

  jointAllowance(allowances: readonly Allowance[], target: Target): JointAllowance {
    return findJointAllowance(this.scenario, this.options, allowances, target);
  }

  #prepare({ scenario, keep, idealChoices }: Study): TrialRunner {
    const { options } = this;
    if (scenario) return prepareTrials(scenario, options);
    if (!keep) return prepareTrials(this.scenario, options, this.#choicesFor("whole"));
    const ideal = idealChoices ? this.#choicesFor("ideal") : undefined;
    // An amplifier may oscillate on a lossless line, and on no other.
    const choices = ideal instanceof NoisewaveError ? undefined : ideal;
    return prepareTrials(withOnlySources(this.scenario, keep), options, choices);
  }

  #choicesFor(bench: "whole" | "ideal"): Choices | NoisewaveError {
    const { scenario, options } = this;
    const choices =
      this.#choices.get(bench) ??
      makeChoices(bench === "whole" ? scenario : withOnlySources(scenario, []), options);
    this.#choices.set(bench, choices);
    return choices;
  }
}
