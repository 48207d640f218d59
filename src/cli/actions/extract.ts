import { basename, dirname, join, resolve } from "node:path";
import { extract as extractEstimate } from "../../extract/extract.js";
import type { Estimate, Method } from "../../extract/types.js";
import { parseBand } from "../../formats/parse-band.js";
import { estimateFiles } from "../../formats/result-files.js";
import { extractReport } from "../../report/extract-report.js";
import { isTwoPort } from "../../rf/network.js";
import { describeRange } from "../../rf/resample.js";
import { measuredTwoPort } from "../../study/measured-two-port.js";
import { modelBeside } from "../../study/model-beside.js";
import type { DrainTemperatureFit } from "../../study/types.js";
import { loadMeasurement } from "../load-measurement.js";
import { loadScenario } from "../load-scenario.js";
import type { OutputArguments } from "../options.js";
import { printResult, printWarning } from "../terminal.js";
import { Workspace } from "../workspace.js";

interface ExtractArguments extends OutputArguments {
  readonly measurement: string;
  readonly method: Method;
  readonly exclude?: readonly string[];
  readonly correctLoss?: boolean;
  readonly source?: string;
  readonly spans?: number;
  readonly smoothing?: number;
  readonly model?: string;
  readonly set?: readonly string[];
  readonly fitTd?: boolean;
}

/** Manifests mostly have the same name, so their folder's says more. */
function titleOf(manifest: string): string {
  const path = resolve(manifest);
  return basename(basename(path) === "measurement.yaml" ? dirname(path) : path);
}

function countFlags({ flags }: Estimate): Record<string, number> {
  const counts: Record<string, number> = {};
  for (const flag of flags) if (flag !== "") counts[flag] = (counts[flag] ?? 0) + 1;
  return counts;
}

function summaryLines(estimate: Estimate, drain?: DrainTemperatureFit): string[] {
  const flagged = Object.entries(countFlags(estimate)).map(([flag, count]) => `${count} ${flag}`);
  return [
    `${estimate.method}: ${estimate.frequencies.length} rows from ${describeRange(estimate.frequencies)}; flagged: ${flagged.join(", ") || "none"}`,
    ...estimate.notes,
    ...(drain
      ? [
          `td = ${drain.td.toFixed(1)} K, with a standard uncertainty of ${drain.uncertainty.toPrecision(2)} K.`,
          ...drain.notes,
        ]
      : []),
  ];
}

export async function extract(args: ExtractArguments): Promise<void> {
  const { method, correctLoss, source, spans, smoothing } = args;
  const warnings: string[] = [];
  const warn = (warning: string): void => {
    warnings.push(warning);
    printWarning(warning);
  };
  const workspace = new Workspace();
  const exclude = args.exclude?.map((band) => parseBand(band, "--exclude"));
  const scenario =
    args.model === undefined ? undefined : loadScenario(workspace, args.model, args.set);
  const measurement = loadMeasurement(workspace, args.measurement, warn);

  const estimate = extractEstimate(measurement, method, {
    exclude,
    correctLoss,
    source,
    spans,
    smoothing,
  });
  estimate.warnings.forEach(printWarning);
  const { model, drainTemperature } = scenario
    ? modelBeside(estimate, scenario, args)
    : { model: undefined };
  if (drainTemperature?.describesAmplifier === false) {
    warn(
      "no drain temperature brings the model near the measurement, so the fitted td means little; check the model's circuit",
    );
  }
  const twoPort = measuredTwoPort(measurement, estimate);
  if (!twoPort && isTwoPort(measurement.sParameters)) {
    warn("amplifier.s2p is not written, since no unflagged row has Tmin, Γopt and Rn");
  }

  const report = await extractReport({
    title: titleOf(args.measurement),
    measurement,
    estimate,
    model,
    drainTemperature,
    warnings,
  });
  const files = new Map([...estimateFiles(estimate, twoPort), ...report]);
  workspace.write(args.out, files);

  printResult(
    args.json,
    {
      method,
      rows: estimate.frequencies.length,
      flagged_rows: countFlags(estimate),
      sources: estimate.sources.map(({ name, rejected = [], strayDelay }) => ({
        name,
        rejected_readings: rejected.length,
        stray_delay_s: strayDelay,
      })),
      td_k: drainTemperature?.td,
      u_td_k: drainTemperature?.uncertainty,
      notes: [...estimate.notes, ...(drainTemperature?.notes ?? [])],
      warnings: [...warnings, ...estimate.warnings],
      files: [...files.keys()],
    },
    [
      ...summaryLines(estimate, drainTemperature),
      `Result: ${join(args.out, "noise-waves.csv")}`,
      `Report: ${join(args.out, "report.html")}`,
    ],
  );
}
