import { NoisewaveError } from "../../errors.js";
import { extract } from "../../extract/extract.js";
import { rippleFigure } from "../../report/figures/ripple-figure.js";
import { attempt } from "../../study/budget/prepare-trials.js";
import { simulate } from "../../virtual-instruments/simulate.js";
import type { Scenario } from "../../virtual-instruments/types.js";
import type { DrawnFigure } from "../types.js";
import { draw } from "./draw.js";

interface Readings {
  readonly figure?: DrawnFigure;
  readonly remark?: string;
}

/** One line's noise with its envelopes. It is the quick part, and so has a worker of its own. */
export async function* readingsJob(input: {
  readonly scenario: Scenario;
  readonly line: number;
}): AsyncGenerator<Readings> {
  const { measurement } = simulate(input.scenario);
  const name = input.scenario.lines.at(input.line)?.name;
  const source = measurement.sources.find((other) => other.name === name);
  if (!source) {
    yield { remark: name && "The amplifier oscillates on this line, so it gives no data." };
    return;
  }
  const estimate = attempt(() => extract(measurement, "envelope", { source: name }));
  yield estimate instanceof NoisewaveError
    ? { figure: await draw(rippleFigure(source)), remark: `No envelopes: ${estimate.message}` }
    : { figure: await draw(rippleFigure(source, estimate)) };
}
