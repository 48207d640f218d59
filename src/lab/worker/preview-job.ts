import { NoisewaveError } from "../../errors.js";
import { extract } from "../../extract/extract.js";
import { rippleFigure } from "../../report/figures/ripple-figure.js";
import type { Measurement } from "../../rf/measurement.js";
import { attempt } from "../../study/budget/prepare-trials.js";
import { compare } from "../../study/compare.js";
import type { Run } from "../../study/types.js";
import { simulate } from "../../virtual-instruments/simulate.js";
import type { Scenario, Simulation } from "../../virtual-instruments/types.js";
import type { DrawnFigure } from "../types.js";
import { draw } from "./draw.js";
import { type RunPart, showRun } from "./show-run.js";

interface Ripple {
  readonly figure?: DrawnFigure;
  readonly remark?: string;
}

/** All that needs no fit, which takes most of a run's time. */
export async function* previewJob(input: {
  readonly scenario: Scenario;
  readonly line: number;
}): AsyncGenerator<{ readonly ripple: Ripple } | RunPart> {
  const { scenario, line } = input;
  const simulation = simulate(scenario);
  yield { ripple: await ripple(simulation.measurement, scenario.lines.at(line)?.name) };
  yield* showRun({ scenario, simulation, ...paperMethods(simulation) });
}

async function ripple(measurement: Measurement, line?: string): Promise<Ripple> {
  const source = measurement.sources.find(({ name }) => name === line);
  if (!source) {
    return { remark: line && "The amplifier oscillates on this line, so it gives no data." };
  }
  const estimate = attempt(() => extract(measurement, "envelope", { source: line }));
  return estimate instanceof NoisewaveError
    ? { figure: await draw(rippleFigure(source)), remark: `No envelopes: ${estimate.message}` }
    : { figure: await draw(rippleFigure(source, estimate)) };
}

function paperMethods({ measurement, truth }: Simulation): Pick<Run, "results" | "refusals"> {
  const outcomes = (["envelope", "three-line"] as const).map((method) => ({
    method,
    found: attempt(() => extract(measurement, method)),
  }));
  return {
    results: outcomes.flatMap(({ found }) => {
      if (found instanceof NoisewaveError || !found.waves) return [];
      const comparison = compare({ waves: found.waves, flags: found.flags }, truth.waves);
      return [{ estimate: found, comparison }];
    }),
    refusals: outcomes.flatMap(({ method, found }) =>
      found instanceof NoisewaveError ? [{ method, reason: found.message }] : [],
    ),
  };
}
