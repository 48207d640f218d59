import { attempt, InputError, MethodRefusal, NoisewaveError } from "../../errors.js";
import { LIMITS } from "../../limits.js";
import { distributionsIn } from "../../numeric/distribution.js";
import { errorSources, withOnlySources } from "../../virtual-instruments/error-sources.js";
import { simulate } from "../../virtual-instruments/simulate.js";
import type { Scenario } from "../../virtual-instruments/types.js";
import { cellLayout } from "./cell-layout.js";
import { PILOT_TRIALS } from "./prepare-trials.js";
import type { BudgetOptions, BudgetOutline, CellLayout, Study } from "./types.js";

export interface BudgetPlan {
  readonly outline: BudgetOutline;
  /** In the order of the outline. */
  readonly studies: readonly Study[];
}

/** Whether one trial can differ from another. */
export function isRandom(scenario: Scenario): boolean {
  const { receiver, vna, connectorRepeatability } = scenario.bench;
  const noises = [
    receiver?.jitter,
    receiver?.integrationTime,
    vna?.traceNoise,
    connectorRepeatability,
  ];
  return noises.some(Boolean) || distributionsIn(scenario).length > 0;
}

export function studyOf(scenario: Scenario, options: BudgetOptions): Study {
  const { method, extractOptions, trials } = options;
  return { scenario, method, extractOptions, trials: isRandom(scenario) ? trials : 1 };
}

/** The benches that a budget needs. It throws where the method refuses the scenario outright. */
export function planBudget(scenario: Scenario, options: BudgetOptions): BudgetPlan {
  const { method, trials, breakdown = true, sweep, extractOptions } = options;
  if (!(Number.isInteger(trials) && trials >= 1 && trials <= LIMITS.trials)) {
    throw new InputError(`the number of trials must be a whole number from 1 to ${LIMITS.trials}`);
  }
  const sources = breakdown ? errorSources(scenario) : undefined;
  const alone = sources ? [[], ...sources.map(({ key }) => [key])] : [];
  const scenarios = [
    scenario,
    ...alone.map((keys) => withOnlySources(scenario, keys)),
    ...(sweep?.scenarios ?? []),
  ];
  const [whole, ...others] = scenarios.map((each) => studyOf(each, options));
  const layout = layoutOrRefusal(whole);
  const first = attempt(() => simulate(scenario));
  const outline = {
    name: scenario.name,
    seed: scenario.seed,
    method,
    correctLoss: method === "fit" || (extractOptions?.correctLoss ?? false),
    trials,
    warnings: first instanceof NoisewaveError ? [] : first.warnings,
    layout,
    sources: sources?.map(({ key, label }) => ({ key, label })),
    axes: sweep?.axes,
    random: scenarios.map(isRandom),
  };
  return { outline, studies: [{ ...whole, layout }, ...others] };
}

function layoutOrRefusal(study: Study): CellLayout {
  const layout = attempt(() => cellLayout(study));
  if (!(layout instanceof NoisewaveError)) return layout;
  if (!(layout instanceof MethodRefusal)) throw layout;
  const which =
    study.trials > PILOT_TRIALS ? `each of the first ${PILOT_TRIALS} trials` : "every trial";
  throw new MethodRefusal(`${study.method} refuses ${which}: ${layout.message}`);
}
