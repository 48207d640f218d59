import { MethodRefusal } from "../../errors.js";
import type { Scenario } from "../../virtual-instruments/types.js";
import { benchCautions } from "./bench-cautions.js";
import { checkLimits } from "./check-limits.js";
import {
  type Choice,
  chooseLength,
  equalWithin,
  lastGood,
  reliableCost,
  toleranceEnds,
} from "./choose-length.js";
import { cutOf } from "./cut-of.js";
import { explainEnd, explainScanEnd } from "./explain-range.js";
import { leastWorkingPoints } from "./least-working-points.js";
import { LengthStudy } from "./length-study.js";
import { levelCurve } from "./level-curve.js";
import { oneLineNotes, oneLineWarnings } from "./one-line-notes.js";
import { budgetOptions, predictClosely } from "./predict.js";
import { scanLengths } from "./scan-lengths.js";
import { cutLine, lineName } from "./stock.js";
import type { OneLineDesign, OneLineOptions, RangeEnd } from "./types.js";
import { whyNoLength } from "./why-no-length.js";

/** The scan is this share of the work. The rest checks the tolerance and explains the range. */
const SCAN_SHARE = 0.8;

/** The length of one line that gives `envelope` or `fit` its least error on the scenario's bench. */
export function designOneLine(scenario: Scenario, options: OneLineOptions): OneLineDesign {
  const { stock, method, onProgress } = options;
  const limits = checkLimits(options);
  const { minLength, maxLength, tolerance } = limits;
  if (scenario.sweep.points === 1) {
    throw new MethodRefusal(
      "the sweep has one frequency, so one line shows no ripple; widen it, or use --method three-line",
    );
  }
  const study = new LengthStudy(scenario, stock, budgetOptions(scenario, method, options));
  const tried = scanLengths(study, limits, (share) => onProgress?.(SCAN_SHARE * share));

  const allowed = tried.filter((length) => length >= minLength && length <= maxLength);
  const fullCost = costAmong(study, Infinity, tolerance);
  const unlimited = chooseLength(tried, fullCost, equalWithin(study.curve));
  // Where every line that fits loses many rows, they are held against each other alone.
  const costAt = chooseLength(allowed, fullCost)
    ? fullCost
    : costAmong(study, maxLength, tolerance);
  const choice = chooseAcrossTolerance(study, allowed, tolerance, costAt);
  if (!choice) throw new MethodRefusal(whyNoLength(study, allowed, unlimited, tolerance));

  const endOf = (step: -1 | 1): RangeEnd => {
    const length = lastGood(allowed, choice, step, costAt);
    if (length === (step < 0 ? minLength : maxLength)) {
      const limit = step < 0 ? "min-length" : "max-length";
      return { length, limit, reason: `that is the workshop's --${limit}` };
    }
    const beyond = tried[tried.indexOf(length) + step];
    if (beyond === undefined) return { length, ...explainScanEnd(study, length, step) };
    const [least, most] = toleranceEnds(beyond, tolerance);
    return { length, ...explainEnd(study, choice.length, step < 0 ? least : most) };
  };
  const line = cutLine(stock, choice.length);
  const cut = cutOf({ ...line, name: lineName(line) }, scenario, study.amplifierDelay);
  const designed = { ...scenario, lines: [cut.line] };
  const prediction = predictClosely(designed, study.budget);
  const design = {
    method,
    scenario,
    limits,
    cuts: [{ ...cut, leastPoints: leastWorkingPoints(designed, study.budget, cut.leastPoints) }],
    prediction,
    shortest: endOf(-1),
    longest: endOf(1),
    ripplePeriod: 1 / (cut.delay + study.amplifierDelay),
    notes: oneLineNotes(study, choice, tolerance),
    warnings: [...benchCautions(designed), ...oneLineWarnings(study, choice, unlimited)],
    curve: levelCurve(study.curve, study.at(choice.length), prediction),
  };
  onProgress?.(1);
  return design;
}

/** The cost of a length, held against the lines that can be cut up to `maxLength`. */
function costAmong(
  study: LengthStudy,
  maxLength: number,
  tolerance: number,
): (length: number) => number {
  const [, longest] = toleranceEnds(maxLength, tolerance);
  return (length) => {
    if (length <= tolerance || !study.isSampled(length + tolerance)) return Infinity;
    return reliableCost(
      length,
      study.curve.filter((point) => point.length <= longest),
      tolerance,
    );
  };
}

/** Predicts both ends of the choice's tolerance, and chooses again until the choice holds there. */
function chooseAcrossTolerance(
  study: LengthStudy,
  candidates: readonly number[],
  tolerance: number,
  costAt: (length: number) => number,
): Choice | undefined {
  const margin = equalWithin(study.curve);
  const checked = new Set<number>();
  for (;;) {
    const choice = chooseLength(candidates, costAt, margin);
    if (!choice || checked.has(choice.length)) return choice;
    checked.add(choice.length);
    for (const length of toleranceEnds(choice.length, tolerance)) study.at(length);
  }
}
