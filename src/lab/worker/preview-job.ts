import { attempt, NoisewaveError } from "../../errors.js";
import { extract } from "../../extract/extract.js";
import { rippleFigure } from "../../report/figures/ripple-figure.js";
import type { Measurement } from "../../rf/measurement.js";
import { runMethods } from "../../study/run-scenario.js";
import { simulate } from "../../virtual-instruments/simulate.js";
import type { Scenario } from "../../virtual-instruments/types.js";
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
  yield* showRun(runMethods(scenario, simulation, { methods: ["envelope", "three-line"] }));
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
