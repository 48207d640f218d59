import { join } from "node:path";
import { MethodRefusal } from "../../errors.js";
import { runFiles } from "../../formats/run-files.js";
import { comparisonCells } from "../../report/comparison-cells.js";
import { runReport } from "../../report/run-report.js";
import { runScenario } from "../../study/run-scenario.js";
import { requireSources } from "../../study/simulation-checks.js";
import type { Comparison, Run } from "../../study/types.js";
import { loadScenario } from "../load-scenario.js";
import type { ScenarioArguments } from "../options.js";
import { printResult, printWarning, tableLines } from "../terminal.js";
import { Workspace } from "../workspace.js";

interface RunArguments extends ScenarioArguments {
  readonly correctLoss?: boolean;
}

function comparisonDocument({ rows, trustedRows, errors }: Comparison): object {
  return {
    rows,
    unflagged_rows: trustedRows,
    ...(errors && {
      ta: { rms_percent: errors.taPercent },
      tb: { rms_percent: errors.tbPercent },
      tc: { rms_percent: errors.tcPercent },
      correlation: { rms_percent: errors.correlationPercent },
      phi_c: { rms_deg: errors.phiCDegrees },
    }),
  };
}

function summaryLines({ scenario, results, refusals }: Run): string[] {
  const table = tableLines([
    ["rms error", "Ta", "Tb", "Tc", "φc", "unflagged"],
    ...results.map(({ estimate, comparison }) => [estimate.method, ...comparisonCells(comparison)]),
  ]);
  return [
    scenario.name,
    "",
    ...table,
    "",
    ...refusals.map(({ method, reason }) => `${method} does not apply: ${reason}`),
  ];
}

export async function run(args: RunArguments): Promise<void> {
  const workspace = new Workspace();
  const scenario = loadScenario(workspace, args.scenario, args.set);
  const outcome = runScenario(scenario, { correctLoss: args.correctLoss });
  const { simulation, results, refusals, warnings } = outcome;
  requireSources(simulation, args.scenario);
  warnings.forEach(printWarning);
  if (results.length === 0) {
    const reasons = refusals.map(({ method, reason }) => `\n  ${method}: ${reason}`);
    throw new MethodRefusal(
      `${args.scenario}: no method applies, so nothing was written${reasons.join("")}`,
    );
  }

  const files = new Map([...runFiles(outcome), ...(await runReport(outcome))]);
  workspace.write(args.out, files);

  printResult(
    args.json,
    {
      name: scenario.name,
      seed: scenario.seed,
      methods: Object.fromEntries(
        results.map(({ estimate, comparison }) => [
          estimate.method,
          comparisonDocument(comparison),
        ]),
      ),
      refusals: Object.fromEntries(refusals.map(({ method, reason }) => [method, reason])),
      warnings,
      files: [...files.keys()],
    },
    [...summaryLines(outcome), `Report: ${join(args.out, "report.html")}`],
  );
}
