import { parse } from "node:path";
import { InputError } from "../../errors.js";
import { fileStems } from "../../formats/measurement/file-stems.js";
import { requireSources, simulationWarnings } from "../../study/simulation-checks.js";
import { builtInSuite } from "../../study/verify/built-in-suite.js";
import type { ExtractorKind, VerifyCase } from "../../study/verify/types.js";
import { simulate } from "../../virtual-instruments/simulate.js";
import { loadScenario } from "../load-scenario.js";
import { printWarning } from "../terminal.js";
import type { Workspace } from "../workspace.js";
import type { VerifyArguments } from "./verify-arguments.js";

const MOST_GENERATED = 1000;

function wholeNumber(value: number, flag: string, most: number): number {
  if (Number.isInteger(value) && value >= 0 && value <= most) return value;
  throw new InputError(`${flag} must be a whole number from 0 to ${most}`);
}

/** It is simulated once now, so that a bad one stops the run before any case has taken time. */
function ownCase(workspace: Workspace, file: string, settings?: readonly string[]): VerifyCase {
  const scenario = loadScenario(workspace, file, settings);
  const simulation = simulate(scenario);
  requireSources(simulation, file);
  for (const warning of simulationWarnings(simulation)) {
    printWarning(`${file}: ${warning}`);
  }
  return { name: parse(file).name, scenario };
}

/** The user's scenarios or else the built-in suite, and then the random cases. */
export async function casesOf(
  workspace: Workspace,
  args: VerifyArguments,
  kind: ExtractorKind,
): Promise<VerifyCase[]> {
  const { scenarios = [], set } = args;
  const seed = wholeNumber(args.seed, "--seed", Number.MAX_SAFE_INTEGER);
  const count = wholeNumber(args.generate ?? 0, "--generate", MOST_GENERATED);
  if (set && scenarios.length === 0) {
    throw new InputError(
      "--set changes the scenarios that are named, and none is; name one, or use --tolerance-tb and the like",
    );
  }
  const cases = [
    ...(scenarios.length === 0 ? builtInSuite(kind, seed) : []),
    ...scenarios.map((file) => ownCase(workspace, file, set)),
    ...(count > 0
      ? (await import("../../testing/index.js")).generatedCases(count, kind, seed)
      : []),
  ];
  const names = fileStems(cases.map(({ name }) => name));
  const named = cases.map(({ scenario }, index) => ({ name: names[index], scenario }));
  if (args.case === undefined) return named;
  if (names.includes(args.case)) return [named[names.indexOf(args.case)]];
  const known = names.length > 30 ? [...names.slice(0, 29), "…", names.at(-1)] : names;
  throw new InputError(`--case "${args.case}" is none of this run's cases: ${known.join(", ")}`);
}
