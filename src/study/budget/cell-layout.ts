import { NoisewaveError } from "../../errors.js";
import { modelAmplifier } from "../../model/model-amplifier.js";
import { centre, drawAll } from "../../numeric/distribution.js";
import { median } from "../../numeric/median.js";
import { sweepFrequencies } from "../../virtual-instruments/sweep-frequencies.js";
import { cellValues } from "./cell-errors.js";
import { PILOT_TRIALS, prepareTrials } from "./prepare-trials.js";
import { BUDGET_QUANTITIES, type CellLayout, type Study } from "./types.js";

/** A longer sweep has its curves at this many of its frequencies, to bound the histograms' size. */
const MOST_FREQUENCIES = 10_001;
/** Keeps the bins of a cell usable where the first trials hardly differ. */
const LEAST_WIDTH = 1e-9;

/** Fills `sampled` with evenly spread rows of each of the columns that lie one after another in `all`. */
export function sampleRows(sampled: Float64Array, all: Float64Array, columns: number): void {
  if (sampled.length === all.length) {
    sampled.set(all);
    return;
  }
  const [kept, rows] = [sampled.length / columns, all.length / columns];
  for (let column = 0; column < columns; column++) {
    for (let row = 0; row < kept; row++) {
      sampled[column * kept + row] =
        all[column * rows + Math.round((row * (rows - 1)) / (kept - 1))];
    }
  }
}

/** Sets each cell's bins about the errors of the first trials. It throws where they are all refused. */
export function cellLayout(study: Study): CellLayout {
  const { sweep, amplifier, temperature } = study.scenario;
  const frequencies = new Float64Array(Math.min(sweep.points, MOST_FREQUENCIES));
  sampleRows(frequencies, sweepFrequencies(sweep), 1);
  const truth = cellValues(
    modelAmplifier(drawAll(amplifier, centre), frequencies, temperature).waves,
  );
  const samples = firstErrors(study, truth.length);
  const [centres, widths] = [truth.map(() => Number.NaN), truth.map(() => Number.NaN)];
  for (let cell = 0; cell < truth.length; cell++) {
    let [count, sum, squares] = [0, 0, 0];
    for (const errors of samples) {
      if (Number.isNaN(errors[cell])) continue;
      count++;
      sum += errors[cell];
      squares += errors[cell] ** 2;
    }
    centres[cell] = count > 0 ? sum / count : 0;
    // The bins serve best at one width from the centre, and the interval ends near two SD.
    if (count > 3) widths[cell] = 2 * Math.sqrt(Math.max(0, squares / count - centres[cell] ** 2));
  }
  for (let from = 0; from < widths.length; from += frequencies.length) {
    fillUnknown(widths.subarray(from, from + frequencies.length));
  }
  return { frequencies, truth, centres, widths };
}

function firstErrors(study: Study, cells: number): Float64Array[] {
  const run = prepareTrials(study);
  const samples: Float64Array[] = [];
  for (let trial = 0; trial < Math.min(study.trials, PILOT_TRIALS); trial++) {
    const outcome = run(trial);
    if (outcome instanceof NoisewaveError) continue;
    const sampled = new Float64Array(cells);
    sampleRows(sampled, outcome.errors, BUDGET_QUANTITIES.length);
    samples.push(sampled);
  }
  return samples;
}

/** A cell that was nearly always flagged gets its quantity's usual width. */
function fillUnknown(widths: Float64Array): void {
  const known = widths.filter(Number.isFinite);
  const usual = known.length > 0 ? median(known) : 0.01;
  widths.set(widths.map((width) => Math.max(Number.isNaN(width) ? usual : width, LEAST_WIDTH)));
}
