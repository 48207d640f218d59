import { InputError, MethodRefusal } from "../../errors.js";
import { masked } from "../../numeric/sums.js";
import type { MatchedResult, Measurement } from "../../rf/measurement.js";
import type { ExtractOptions } from "../types.js";
import { allowedSpans } from "./allowed-spans.js";
import { bestStart } from "./best-start.js";
import { chooseKnots, FIRST_SPANS, MOST_SPANS } from "./choose-knots.js";
import { type CoarseMatched, coarseMatched } from "./coarse-matched.js";
import { taProblem } from "./problems.js";
import { type Readings, readingsOf } from "./readings.js";
import { refineFit, startFit } from "./refine-fit.js";
import { type Resolution, resolutionOf } from "./resolution.js";
import type { Fit, Smoothing, Spans } from "./types.js";

const PASSES = 3;
const TA_POINTS_PER_SPAN = 4;
/** On denser knots, Tb would follow the noise of a coarse matched result from point to point. */
const MATCHED_POINTS_PER_SPAN = 2;
/** A gain that still moves by this share in each pass has no value to settle at. */
const RUNAWAY = 0.2;
/** An option may ask for more spans than the fit would choose, up to this. */
const MOST_SPANS_ASKED = 4 * MOST_SPANS;

export interface MeasurementFit {
  readonly readings: Readings;
  readonly resolution: Resolution;
  /** The fit of the sources' readings. */
  readonly sources: Fit;
  /** The smoothing of the matched load's Ta, where that was measured. */
  readonly ta?: Fit;
  readonly coarse?: CoarseMatched;
}

export function fitMeasurement(measurement: Measurement, options: ExtractOptions): MeasurementFit {
  checkOptions(options);
  const given = readingsOf(measurement, options);
  const resolution = resolutionOf(given);
  const most = allowedSpans(given, resolution);
  const first = {
    waves: options.spans ?? Math.min(FIRST_SPANS, most.waves),
    background: Math.min(FIRST_SPANS, most.background),
  };
  const { readings, fit } = bestStart(given, first);
  const coarse = coarseMatched(readings, measurement.matched);
  const byMatched = Math.floor((coarse?.points ?? Infinity) / MATCHED_POINTS_PER_SPAN);
  const sources = fitSources(fit, { ...most, waves: Math.min(most.waves, byMatched) }, options);
  if (!(sources.problem.gainChange < RUNAWAY)) {
    throw new MethodRefusal(
      "no positive gain explains the readings; check each source's temperature and that the noise is in a linear unit, or add a matched load at two temperatures",
    );
  }
  return {
    readings,
    resolution,
    sources,
    ta: measurement.matched && fitTa(readings, measurement.matched),
    coarse,
  };
}

function checkOptions({ spans = 1, smoothing = 0 }: ExtractOptions): void {
  if (!Number.isInteger(spans) || spans < 1 || spans > MOST_SPANS_ASKED) {
    throw new InputError(`spans is ${spans}; give a whole number from 1 to ${MOST_SPANS_ASKED}`);
  }
  if (!(smoothing >= 0 && smoothing < Infinity)) {
    throw new InputError(`smoothing is ${smoothing}; give 0 or a positive number, such as 0.01`);
  }
}

function fitSources(start: Fit, most: Spans, { spans, smoothing }: ExtractOptions): Fit {
  const fixed: Smoothing = smoothing === undefined ? {} : { waves: smoothing };
  let fit = refineFit(start, start.solution.space.spans, PASSES, fixed);
  if (start.problem.groups.includes("gain")) {
    fit = chooseKnots(fit, "background", most.background, fixed);
  }
  return spans === undefined ? chooseKnots(fit, "waves", most.waves, fixed) : fit;
}

function fitTa(
  { unknowns, band, sources: [first] }: Readings,
  matched: MatchedResult,
): Fit | undefined {
  if (unknowns !== "waves" || !first.matched) return undefined;
  const points = Math.min(masked(first.frequencies, first.usable).length, matched.ta.length);
  const most = Math.min(Math.floor(points / TA_POINTS_PER_SPAN), MOST_SPANS);
  const spans = { waves: 0, background: FIRST_SPANS };
  const start = startFit(taProblem(band, first, first.matched.ta), spans);
  return chooseKnots(refineFit(start, spans, PASSES, {}), "background", most, {});
}
