import type { Method } from "../../extract/types.js";
import { methodsFigure } from "../../report/figures/method-figures.js";
import { estimateCurves, modelCurves } from "../../report/quantities.js";
import type { Comparison, Run } from "../../study/types.js";
import type { DrawnFigure, NoiseSet } from "../types.js";
import { draw } from "./draw.js";

export interface RunSummary {
  readonly comparisons: readonly (Comparison & { readonly method: Method })[];
  readonly refusals: Run["refusals"];
  readonly warnings: readonly string[];
  readonly noiseSets: readonly NoiseSet[];
}

export type RunPart = { readonly summary: RunSummary } | { readonly figure: DrawnFigure };

/** A run's numbers, and then its figure of the methods. */
export async function* showRun(run: Run): AsyncGenerator<RunPart> {
  yield { summary: summarise(run) };
  const curves = run.results.map(({ estimate }) => estimateCurves(estimate));
  yield { figure: await draw(methodsFigure(curves, modelCurves(run.simulation.truth))) };
}

function summarise({ scenario, simulation, results, refusals, warnings }: Run): RunSummary {
  const { truth } = simulation;
  const estimates = results.map(({ estimate }) => estimate);
  const noLines = "lines is missing, so there is nothing to measure; add one to the scenario";
  return {
    comparisons: results.map(({ estimate, comparison }) => ({
      method: estimate.method,
      ...comparison,
    })),
    refusals,
    warnings: scenario.lines.length === 0 ? [noLines, ...warnings] : warnings,
    noiseSets: [
      { label: "the model", frequencies: truth.frequencies, waves: truth.waves },
      ...estimates.flatMap(({ method, frequencies, waves, flags }) =>
        waves ? [{ label: `${method}, simulated`, frequencies, waves, flags }] : [],
      ),
    ],
  };
}
