import { InputError } from "../../errors.js";
import { parseSweep } from "../../formats/budget/parse-sweep.js";
import { type BudgetOptions, sweepPoints } from "../../study/budget/types.js";
import { loadScenario } from "../load-scenario.js";
import type { ScenarioArguments } from "../options.js";
import type { Workspace } from "../workspace.js";

/** The scenario at each point of `--sweep`, read as `--set` would have it. */
export function loadSweep(
  workspace: Workspace,
  { scenario, set = [] }: ScenarioArguments,
  written: readonly string[],
): BudgetOptions["sweep"] {
  const axes = parseSweep(written);
  const scenarios = sweepPoints(axes).map((values) => {
    const settings = values.map((value, axis) => `${axes[axis].key}=${value}`);
    try {
      // The files' warnings were given when the scenario itself was read.
      return loadScenario(workspace, scenario, [...set, ...settings], () => {});
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      throw new InputError(`--sweep, at ${settings.join(" and ")}: ${error.message}`);
    }
  });
  return { axes, scenarios };
}
