import { join } from "node:path";
import { InputError } from "../../errors.js";
import type { Method } from "../../extract/types.js";
import { designDocument } from "../../formats/design/design-document.js";
import { designFiles } from "../../formats/design/design-files.js";
import { formatLines } from "../../formats/design/format-lines.js";
import { type TypicalScenario, typicalScenario } from "../../formats/design/typical-scenario.js";
import { parseBand } from "../../formats/parse-band.js";
import { parseQuantity } from "../../formats/quantity.js";
import { parseOverride } from "../../formats/yaml/override.js";
import { designReport } from "../../report/design/design-report.js";
import { cuttingSheet, designFindings } from "../../report/design/design-summary.js";
import type { CableName } from "../../rf/cables.js";
import { designLineSet } from "../../study/design/design-line-set.js";
import { designOneLine } from "../../study/design/design-one-line.js";
import { chooseStock } from "../../study/design/stock.js";
import type { Design, DesignOptions, WorkshopLimits } from "../../study/design/types.js";
import type { Scenario } from "../../virtual-instruments/types.js";
import type { OutputArguments } from "../options.js";
import { startProgress } from "../progress.js";
import { printResult, printWarning, tableLines } from "../terminal.js";
import { Workspace } from "../workspace.js";

interface DesignArguments extends OutputArguments {
  readonly scenario?: string;
  readonly set?: readonly string[];
  readonly method?: Method;
  readonly lines?: number;
  readonly allowOpen?: boolean;
  readonly band?: string;
  readonly cable?: CableName;
  readonly minLength?: string;
  readonly maxLength?: string;
  readonly tolerance?: string;
  readonly trials?: number;
  readonly correctLoss?: boolean;
}

/** The user's scenario, or else a typical one. */
function scenarioOf(workspace: Workspace, args: DesignArguments): TypicalScenario {
  const band = args.band === undefined ? undefined : parseBand(args.band, "--band");
  if (band?.start === 0) throw new InputError(`--band is "${args.band}", but must start above 0`);
  if (args.scenario !== undefined) {
    const scenario = workspace.loadScenario(args.scenario, args.set);
    const sweep = { ...scenario.sweep, ...band };
    return { scenario: { ...scenario, sweep }, notes: [], files: new Map() };
  }
  if (!band) {
    throw new InputError("design needs a scenario, or a band such as --band 4GHz..20GHz");
  }
  return typicalScenario(band, { overrides: args.set?.map(parseOverride), warn: printWarning });
}

function limitsOf({ minLength, maxLength, tolerance }: DesignArguments): WorkshopLimits {
  const length = (written: string | undefined, flag: string): number | undefined =>
    written === undefined ? undefined : parseQuantity(written, "length", flag);
  return {
    minLength: length(minLength, "--min-length"),
    maxLength: length(maxLength, "--max-length"),
    tolerance: length(tolerance, "--tolerance"),
  };
}

function designFor(scenario: Scenario, args: DesignArguments, options: DesignOptions): Design {
  const { lines: count, allowOpen } = args;
  const wantsSet = allowOpen || (count !== undefined && count !== 1);
  const method = args.method ?? (wantsSet ? "three-line" : "fit");
  if (method === "three-line") return designLineSet(scenario, { ...options, count, allowOpen });
  if (wantsSet) {
    throw new InputError(
      `${allowOpen ? "--allow-open" : "--lines"} is for a set of lines, but --method ${method} designs one; use --method three-line, whose lines serve the fit too`,
    );
  }
  return designOneLine(scenario, { ...options, method });
}

function summaryLines(result: Design, linesBlock: string): string[] {
  const { columns, rows } = cuttingSheet(result);
  return [
    result.scenario.name,
    "",
    ...designFindings(result),
    "",
    ...tableLines([columns.map(({ title }) => title), ...rows]),
    "",
    ...result.notes,
    "",
    linesBlock,
  ];
}

export async function design(args: DesignArguments): Promise<void> {
  const workspace = new Workspace("design");
  const assumed = scenarioOf(workspace, args);
  const { stock, note } = chooseStock(assumed.scenario, args.cable);
  const options = { ...limitsOf(args), stock, trials: args.trials, correctLoss: args.correctLoss };
  const progress = startProgress("Designing");
  let found: Design;
  try {
    const onProgress = (share: number): void => progress.update(share, 1);
    found = designFor(assumed.scenario, args, { ...options, onProgress });
  } finally {
    progress.stop();
  }
  const result = { ...found, notes: [...assumed.notes, note, ...found.notes] };
  const linesBlock = formatLines(result.cuts.map(({ line }) => line));
  const files = new Map([
    ...designFiles(result),
    ...assumed.files,
    ...(await designReport(result, linesBlock)),
  ]);
  await workspace.write(args.out, files);
  result.warnings.forEach(printWarning);
  printResult(args.json, { ...designDocument(result), files: [...files.keys()] }, [
    ...summaryLines(result, linesBlock),
    `Report: ${join(args.out, "report.html")}`,
  ]);
}
