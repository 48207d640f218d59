import { attempt, NoisewaveError } from "../../errors.js";
import { prepareExtraction } from "../../extract/prepare-extraction.js";
import type { Flag, TrialExtractor } from "../../extract/types.js";
import { remember } from "../../numeric/remember.js";
import { prepareBench } from "../../virtual-instruments/prepare-bench.js";
import type { Trial } from "../../virtual-instruments/types.js";
import { requireSources } from "../simulation-checks.js";
import { cellValues, fillErrors } from "./cell-errors.js";
import { BUDGET_QUANTITIES, type Study } from "./types.js";

/** The first trials, which are tried in turn for a pilot measurement. */
export const PILOT_TRIALS = 32;

/** Its arrays hold only until the next trial. */
export interface TrialErrors {
  readonly errors: Float64Array;
  readonly truth: Float64Array;
  readonly flags: readonly Flag[];
  readonly oscillated: boolean;
}

export type TrialRunner = (trial: number) => TrialErrors | NoisewaveError;

const sourceNames = ({ measurement }: Trial): string =>
  JSON.stringify(measurement.sources.map(({ name }) => name));

function extractorFor(trial: Trial, study: Study): TrialExtractor {
  requireSources(trial);
  return prepareExtraction(trial.measurement, study.method, study.extractOptions);
}

/** The method, made ready on the first trial that it accepts. That is the same in every thread. */
function pilotOf(study: Study): { names: string; extractor: TrialExtractor } {
  // A bench of its own, since the extractor may keep arrays that a bench fills anew.
  const bench = prepareBench(study.scenario);
  const refusals: NoisewaveError[] = [];
  while (refusals.length < Math.min(study.trials, PILOT_TRIALS)) {
    const pilot = attempt(() => {
      const trial = bench(refusals.length);
      return { names: sourceNames(trial), extractor: extractorFor(trial, study) };
    });
    if (!(pilot instanceof NoisewaveError)) return pilot;
    refusals.push(pilot);
  }
  throw refusals[0];
}

/** The bench and the method, ready for any trial. It throws where no pilot can be found. */
export function prepareTrials(study: Study): TrialRunner {
  const pilot = pilotOf(study);
  const bench = prepareBench(study.scenario);
  const truthCells = remember(cellValues);
  const errors = new Float64Array(BUDGET_QUANTITIES.length * study.scenario.sweep.points);
  return (number) =>
    attempt(() => {
      const trial = bench(number);
      const hasPilotLines = sourceNames(trial) === pilot.names;
      const extractor = hasPilotLines ? pilot.extractor : extractorFor(trial, study);
      const estimate = extractor(trial.measurement);
      const truth = truthCells(trial.truth.waves);
      fillErrors(errors, estimate, trial.truth.waves, truth);
      return { errors, truth, flags: estimate.flags, oscillated: trial.oscillations.length > 0 };
    });
}
