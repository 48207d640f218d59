import { assumedValues } from "../../model/parts.js";
import {
  errorSources,
  isRandom,
  withOnlySources,
} from "../../virtual-instruments/error-sources.js";
import type { Scenario } from "../../virtual-instruments/scenario.js";
import type { MismatchSource } from "../mismatch/types.js";
import { blockSize } from "./accumulator.js";
import { allowanceTrials, tightestFirst } from "./allowances.js";
import { allBut, MIN_TRIALS, type WholePilot } from "./pilots.js";
import { GAIN_DRIFT, requireFigures, summariseBudget } from "./summarise.js";
import { BudgetTasks, requireOptions } from "./tasks.js";
import type {
  Accumulator,
  Allowances,
  Budget,
  BudgetOptions,
  BudgetOutline,
  SourcePilot,
  StatedFigures,
  Study,
} from "./types.js";

/**
 * The Monte Carlo error budget of a scenario, on this thread. It throws MethodRefusal where no
 * trial gives an unflagged frequency.
 */
export function runBudget(scenario: Scenario, options: BudgetOptions): Budget {
  requireOptions(scenario, options);
  const tasks = new BudgetTasks(scenario, options);
  const keys = errorSources(scenario).map(({ key }) => key);
  const whole = tasks.pilotWhole();
  const { outline, studies, driftMayLead } = planBudget(scenario, options, {
    whole,
    stated: tasks.statedFigures(),
    sources:
      options.breakdown === false
        ? undefined
        : keys.map((key) => tasks.pilotSource(key, whole.records)),
  });

  const total = studies.reduce((sum, { trials }) => sum + trials, 0);
  let done = 0;
  const accumulators = studies.map((study) => {
    const size = blockSize(study.trials);
    let accumulator: Accumulator | undefined;
    for (let from = 0; from < study.trials; from += size) {
      const to = Math.min(from + size, study.trials);
      accumulator = tasks.accumulate(study, { from, to }, accumulator);
      done += to - from;
      options.onProgress?.(done, total);
    }
    return accumulator as Accumulator;
  });
  const driftRemedies = driftMayLead ? tasks.driftRemedies() : undefined;
  const budget = summariseBudget({ ...outline, driftRemedies }, accumulators);
  requireFigures(budget);

  const allowances = options.allow?.map((target): Allowances => {
    const sources = tightestFirst(keys.map((key) => tasks.allowance(key, target)));
    const trials = allowanceTrials(scenario, options);
    return { target, trials, sources, joint: tasks.jointAllowance(sources, target) };
  });
  return { ...budget, allowances };
}

export interface Pilots {
  readonly whole: WholePilot;
  readonly stated?: StatedFigures;
  /** One for each of `errorSources`, where a breakdown is wanted. */
  readonly sources?: readonly SourcePilot[];
}

export interface BudgetPlan {
  readonly outline: BudgetOutline;
  /** In the order of the outline. */
  readonly studies: readonly Study[];
  /** If so, the outline wants its `driftRemedies`: a merge would have no scenario to find them. */
  readonly driftMayLead: boolean;
}

/** An error alone gets this fraction of the trials, by its pilot's verdict. */
const TRIALS_ALONE = { run: 1, estimated: 1 / 4, small: 1 / 32 };

/** The benches that a budget must still run, once its pilots are done. */
export function planBudget(scenario: Scenario, options: BudgetOptions, pilots: Pilots): BudgetPlan {
  const { method, trials, sweep, source, extractOptions } = options;
  const names = errorSources(scenario);
  const sources = pilots.sources?.map((pilot, at) => {
    const { key, label } = names[at];
    return { key, label, pilot };
  });
  const benches: Omit<Study, "id">[] = [
    { trials, layout: pilots.whole.layout },
    ...(sources ? [{ trials, keep: [], idealChoices: true }] : []),
    ...(sources ?? []).map(({ key, pilot: { verdict } }) => ({
      trials: Math.max(Math.ceil(trials * TRIALS_ALONE[verdict]), Math.min(trials, MIN_TRIALS)),
      keep: [key],
      idealChoices: verdict === "small",
    })),
    ...(sweep?.scenarios ?? []).map((point) => ({ trials, scenario: point })),
    ...(sources ?? [])
      .filter(({ pilot }) => pilot.verdict === "run")
      .map(({ key }) => ({ trials, keep: allBut(scenario, key) })),
  ];
  const random = benches.map(({ scenario: point = scenario, keep }) =>
    isRandom(keep ? withOnlySources(scenario, keep) : point),
  );
  const keepsLoss = method === "fit" || method === "per-frequency";
  const drift = sources?.find(({ key }) => key === GAIN_DRIFT)?.pilot;
  return {
    driftMayLead: drift !== undefined && drift.verdict !== "small",
    outline: {
      name: scenario.name,
      seed: scenario.seed,
      method,
      correctLoss: keepsLoss || (extractOptions?.correctLoss ?? false),
      trials,
      source: source && nameOf(source),
      assumed: assumedValues(scenario.amplifier),
      stated: pilots.stated,
      warnings: pilots.whole.warnings,
      layout: pilots.whole.layout,
      sources,
      axes: sweep?.axes,
      random,
    },
    studies: benches.map((bench, id) => ({ ...bench, id, trials: random[id] ? bench.trials : 1 })),
  };
}

function nameOf(source: MismatchSource): string {
  if (!("magnitude" in source)) return source.name ?? "the source";
  return `|Γ| = ${Number(source.magnitude.toPrecision(3))} at its worst phase`;
}
