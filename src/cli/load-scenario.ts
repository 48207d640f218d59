import { statSync } from "node:fs";
import { InputError, type Warn } from "../errors.js";
import { parseScenario } from "../formats/scenario/parse-scenario.js";
import { parseOverride } from "../formats/yaml/override.js";
import type { Scenario } from "../virtual-instruments/types.js";
import { readYaml } from "./read-yaml.js";
import { shippedScenarioNames, shippedScenarioPath } from "./shipped-scenarios.js";
import { printWarning } from "./terminal.js";
import type { Workspace } from "./workspace.js";

/** The file that a command's SCENARIO stands for. A file of that name wins over a shipped scenario. */
export function scenarioPath(nameOrPath: string): string {
  if (
    !/^[\w-]{1,100}$/.test(nameOrPath) ||
    statSync(nameOrPath, { throwIfNoEntry: false })?.isFile()
  )
    return nameOrPath;
  const names = shippedScenarioNames();
  if (names.includes(nameOrPath)) return shippedScenarioPath(nameOrPath);
  throw new InputError(`is neither a file nor a shipped scenario (${names.join(", ")})`, {
    file: nameOrPath,
  });
}

/** `settings` are the values of `--set`. */
export function loadScenario(
  workspace: Workspace,
  nameOrPath: string,
  settings: readonly string[] = [],
  warn: Warn = printWarning,
): Scenario {
  const file = scenarioPath(nameOrPath);
  return parseScenario(readYaml(workspace, file, warn), {
    file,
    overrides: settings.map(parseOverride),
    readFile: workspace.readerBeside(file),
    warn,
  });
}
