/** The jobs that simulate a scenario. */
import { attempt, NoisewaveError } from "../../errors.js";
import { extract } from "../../extract/extract.js";
import type { Method } from "../../extract/types.js";
import { type OutputFiles, wholeFiles } from "../../formats/files.js";
import { runFiles } from "../../formats/run-files.js";
import { comparisonCells } from "../../report/comparison-cells.js";
import { methodsFigure } from "../../report/figures/method-figures.js";
import { rippleFigure } from "../../report/figures/ripple-figure.js";
import { estimateCurves, modelCurves } from "../../report/quantities.js";
import { type Figure, renderNarrowSvg, renderSvg } from "../../report/render-svg.js";
import { runReport } from "../../report/run-report.js";
import type { Measurement } from "../../rf/measurement.js";
import type { Network } from "../../rf/network.js";
import type { NoiseResult } from "../../study/mismatch/types.js";
import { runMethods, runScenario } from "../../study/run-scenario.js";
import type { Run } from "../../study/types.js";
import type { Scenario } from "../../virtual-instruments/scenario.js";
import { simulate } from "../../virtual-instruments/simulate.js";
import type { NoiseSet } from "../types.js";

interface RunRequest {
  readonly scenario: Scenario;
  readonly correctLoss: boolean;
}

interface ViewRequest extends RunRequest {
  /** The index of the one to plot. */
  readonly line: number;
  readonly isNarrow: boolean;
}

export interface DrawnFigure {
  readonly name: string;
  readonly caption: string;
  readonly svg: string;
}

interface Ripple {
  readonly figure?: DrawnFigure;
  readonly remark?: string;
}

export interface RunSummary {
  /** `source` is the one line that the method chose, where it takes only one. */
  readonly rows: readonly { method: Method; source?: string; cells: readonly string[] }[];
  readonly refusals: Run["refusals"];
  readonly warnings: readonly string[];
  readonly noiseSets: readonly NoiseSet[];
}

export type RunPart = { readonly summary: RunSummary } | { readonly figure: DrawnFigure };

/** All that needs no fit, which takes most of a run's time. */
export async function* previewJob(
  request: ViewRequest,
): AsyncGenerator<{ readonly ripple: Ripple } | RunPart> {
  const { scenario, correctLoss } = request;
  const simulation = simulate(scenario);
  yield { ripple: await ripple(simulation.measurement, request) };
  const methods = ["envelope", "three-line"] as const;
  yield* runParts(runMethods(scenario, simulation, { methods, correctLoss }), request);
}

/** What `noisewave run` finds. */
export function comparisonJob(request: ViewRequest): AsyncGenerator<RunPart> {
  return runParts(runScenario(request.scenario, { correctLoss: request.correctLoss }), request);
}

/** The files that `noisewave run` writes. */
export async function* runFilesJob({
  scenario,
  correctLoss,
}: RunRequest): AsyncGenerator<OutputFiles> {
  const run = runScenario(scenario, { correctLoss });
  yield wholeFiles(new Map([...runFiles(run), ...(await runReport(run))]));
}

async function ripple(measurement: Measurement, request: ViewRequest): Promise<Ripple> {
  const { scenario, correctLoss } = request;
  const line = scenario.lines.at(request.line)?.name;
  const source = measurement.sources.find(({ name }) => name === line);
  if (!source) {
    return { remark: line && "The amplifier oscillates on this line, so it gives no data." };
  }
  const estimate = attempt(() => extract(measurement, "envelope", { source: line, correctLoss }));
  return estimate instanceof NoisewaveError
    ? {
        figure: await draw(rippleFigure(source), request),
        remark: `No envelopes: ${estimate.message}`,
      }
    : { figure: await draw(rippleFigure(source, estimate), request) };
}

/** A run's numbers, and then its figure of the methods. */
async function* runParts(run: Run, request: ViewRequest): AsyncGenerator<RunPart> {
  yield { summary: summarise(run) };
  const curves = run.results.map(({ estimate }) => estimateCurves(estimate));
  yield { figure: await draw(methodsFigure(curves, modelCurves(run.simulation.truth)), request) };
}

function summarise({ scenario, simulation, results, refusals, warnings }: Run): RunSummary {
  const { truth } = simulation;
  const noLines = "lines is missing, so there is nothing to measure; add one to the scenario";
  return {
    rows: results.map(({ estimate: { method, sources }, comparison }) => ({
      method,
      source: sources.find(({ envelopes }) => envelopes)?.name,
      cells: comparisonCells(comparison),
    })),
    refusals,
    warnings: scenario.lines.length === 0 ? [noLines, ...warnings] : warnings,
    noiseSets: [
      noiseSet("the model", truth, truth),
      ...results.map(({ estimate }) =>
        noiseSet(`${estimate.method}, simulated`, estimate, simulation.measurement.sParameters),
      ),
    ].filter((set) => set !== undefined),
  };
}

/** What `noisewave mismatch` takes of a result, if it has noise waves. */
export function noiseSet(
  name: string,
  result: NoiseResult,
  sParameters: Network,
): NoiseSet | undefined {
  const { frequencies, waves, flags = Array.from(frequencies, () => ""), covariance } = result;
  return waves && { name, frequencies, waves, flags, covariance, sParameters };
}

async function draw(figure: Figure, { isNarrow }: ViewRequest): Promise<DrawnFigure> {
  const svg = (isNarrow && (await renderNarrowSvg(figure))) || (await renderSvg(figure));
  return { name: figure.name, caption: figure.caption, svg };
}
