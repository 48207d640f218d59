import { MethodRefusal } from "../../errors.js";
import { AMPLE_CYCLES } from "../../extract/paper/envelope-line.js";
import { assumedValues } from "../../model/parts.js";
import { centre } from "../../numeric/distribution.js";
import type { Scenario } from "../../virtual-instruments/scenario.js";
import { cutLine, cutOf, lineName, metres } from "./cable.js";
import {
  benchNotes,
  explainEnd,
  leastWorkingPoints,
  lengthWarnings,
  percent,
  requireStable,
} from "./explain.js";
import {
  combinedError,
  costOf,
  inPercent,
  LengthStudy,
  leastBy,
  NEGLIGIBLE_ERROR,
  priced,
  roundLength,
  stepAbove,
  worstErrors,
} from "./length-study.js";
import type { Candidate, LengthLimit, OneLineDesign, RangeEnd, SearchOptions } from "./types.js";

/** No method makes anything of fewer cycles, and no amplifier has detail for more. */
const CYCLES = { min: 3, max: 500 };
/** The scan ends once the cost has stayed this far above its least over this ratio of lengths. */
const POOR = { cost: 1.15, lengths: 2 };
/** Within the range that works, no error is above this times its worst for a miscut line. */
const AS_GOOD = 1.1;
/** The scan is this fraction of the work. */
const SCAN_FRACTION = 0.6;

const SMOOTH_AMPLIFIER = `The datasheet part's assumed waves are smoother than a real amplifier's, so a line of under ${AMPLE_CYCLES} cycles will do worse than is predicted here. It is recommended only where no longer one fits.`;

/** The length of one line that gives `envelope` or `fit` its least error, even if it is miscut. */
export function designOneLine(scenario: Scenario, options: SearchOptions): OneLineDesign {
  const { cable, method = "fit", minLength = 0, maxLength = Infinity, tolerance = 0 } = options;
  const study = new LengthStudy(scenario, options);
  scan(study);
  const fits = ({ length }: Candidate): boolean => length >= minLength && length <= maxLength;
  // What a datasheet part assumes is smoother than any real amplifier, which flatters a short line.
  const isAssumed = assumedValues(scenario.amplifier).length > 0;
  const isAmple = ({ length }: Candidate): boolean =>
    !isAssumed || study.cycles(length) >= AMPLE_CYCLES;
  const unlimited = safest(study, isAmple);
  const safe = safest(study, (each) => fits(each) && isAmple(each)) ?? safest(study, fits);
  const choice =
    safe ??
    leastBy(
      study.candidates.filter((each) => fits(each) && study.isSampled(each.length)),
      (each) => (each.length > tolerance ? costOf(each) : Infinity),
    );
  if (!choice) {
    requireStable(study);
    throw new MethodRefusal(whyNoLength(study, unlimited));
  }

  const line = cutLine(cable, choice.length);
  const cut = cutOf({ ...line, name: lineName(line) }, scenario, study.amplifierDelay);
  const designed = { ...scenario, lines: [cut.line] };
  const prediction = study.confirm(choice);
  const [shortest, longest] = workingRange(study, choice);
  const { candidates } = study;
  const inRange = ({ length }: Candidate): boolean =>
    length >= shortest.length && length <= longest.length;
  const describe = (each: Candidate): string =>
    `${percent(combinedError(each))} on ${percent(100 * each.unflaggedFraction)} of the frequencies`;
  const isCramped = unlimited && !fits(unlimited) && costOf(choice) > AS_GOOD * costOf(unlimited);
  return {
    kind: "line",
    method,
    scenario,
    limits: { minLength, maxLength, tolerance },
    cuts: [{ ...cut, leastPoints: leastWorkingPoints(designed, options, cut.leastPoints) }],
    lines: designed.lines,
    prediction,
    candidates,
    shortest,
    longest,
    worstErrors: worstErrors(candidates.filter(inRange)),
    ripplePeriod: 1 / (cut.delay + study.amplifierDelay),
    notes: [...(isAssumed ? [SMOOTH_AMPLIFIER] : []), ...benchNotes(study, choice)],
    warnings: [
      ...lengthWarnings(study, choice, prediction, safe !== undefined),
      ...(isCramped
        ? [
            `The limits on length leave no line as good as one of ${metres(unlimited.length)}. That has a combined error of ${describe(unlimited)}, against ${describe(choice)} here.`,
          ]
        : []),
    ],
  };
}

/**
 * Predicts every second round length, from too few cycles to too few points in each or too much
 * error. It goes past the workshop's limits, to show what they cost.
 */
function scan(study: LengthStudy): void {
  const { minLength = 0, maxLength = Infinity, onProgress } = study.options;
  const first = stepAbove(CYCLES.min / study.cycles(1));
  const longest = Math.min(CYCLES.max / study.cycles(1), study.ceiling);
  let [least, lastGood] = [Infinity, Infinity];
  for (let step = first; roundLength(step) <= longest; step += 2) {
    const candidate = study.at(roundLength(step));
    const { length } = candidate;
    const cost = study.works(candidate) && length >= minLength ? costOf(candidate) : Infinity;
    least = Math.min(least, cost);
    if (cost < POOR.cost * least) lastGood = length;
    if (!study.isSampled(length) || length > POOR.lengths * lastGood) break;
    onProgress?.((SCAN_FRACTION * (step - first)) / (stepAbove(longest) - first));
  }
  if (minLength > 0) study.at(minLength);
  for (const length of [maxLength, beatLength(study)]) {
    if (length > 0 && length <= Math.min(longest, POOR.lengths * lastGood)) study.at(length);
  }
}

/**
 * Where G is taken as |S21|², the receiver's standing wave stays in the readings. A line whose ripple
 * has that delay cannot be told from it, and the bump is narrower than the scan's steps.
 */
function beatLength(study: LengthStudy): number {
  const { bench, sweep } = study.scenario;
  if (bench.gainFrom !== "s21" || !bench.receiver?.reflection) return 0;
  const delay = centre(bench.receiver.delay ?? 0) - study.amplifierDelay;
  return Number(((delay * (sweep.stop - sweep.start)) / study.cycles(1)).toPrecision(2));
}

/** The candidates that a line of this length may turn out as, as far as they have been predicted. */
function ifMiscut(study: LengthStudy, { length }: Candidate): Candidate[] {
  const [shorter, longer] = study.miscuts(length);
  return study.candidates.filter((each) => each.length >= shorter && each.length <= longer);
}

/**
 * The length whose worst miscut costs least, of those that work however they are miscut. What is
 * not predicted yet counts as no worse, so the leader is examined until it stays the leader.
 */
function safest(study: LengthStudy, fits: (each: Candidate) => boolean): Candidate | undefined {
  const worstCost = (candidate: Candidate): number => {
    const around = ifMiscut(study, candidate);
    if (!around.every((each) => study.works(each))) return Infinity;
    return priced(Math.max(...around.map(costOf)), candidate);
  };
  for (;;) {
    const before = study.candidates;
    const leader = leastBy(before.filter(fits), worstCost);
    if (!leader) return undefined;
    for (const length of study.miscuts(leader.length)) study.at(length);
    if (study.candidates.length === before.length) return leader;
  }
}

/** The lengths around the choice that keep their frequencies, with no one error much greater. */
function workingRange(study: LengthStudy, choice: Candidate): RangeEnd[] {
  const { minLength = 0, maxLength = Infinity } = study.options;
  const miscut = ifMiscut(study, choice).filter((each) => study.works(each));
  const bounds = inPercent(worstErrors([choice, ...miscut])).map(
    (error) => AS_GOOD * Math.hypot(error, NEGLIGIBLE_ERROR),
  );
  const isGood = (each: Candidate): boolean =>
    each.errors !== undefined &&
    study.works(each) &&
    inPercent(each.errors).every((error, place) => error <= bounds[place]);
  const walk = (side: number): readonly [last: Candidate, beyond?: Candidate] => {
    const { candidates } = study;
    let index = candidates.indexOf(choice);
    while (candidates[index + side] && isGood(candidates[index + side])) index += side;
    return [candidates[index], candidates[index + side]];
  };
  const endOf = (side: number, workshop: number, limit: LengthLimit): RangeEnd => {
    const [{ length }, failed] = walk(side);
    // The scan may have skipped the next length.
    if (failed) study.at(roundLength(side < 0 ? stepAbove(length) - 1 : stepAbove(1.001 * length)));
    const [last, beyond] = walk(side);
    return side * last.length >= side * workshop
      ? { length: workshop, limit, reason: `that is the workshop's --${limit}` }
      : { length: last.length, ...explainEnd(study, choice, last, beyond) };
  };
  return [endOf(-1, minLength, "min-length"), endOf(1, maxLength, "max-length")];
}

/** `unlimited` is what the choice would be with no least or greatest length. */
function whyNoLength(study: LengthStudy, unlimited: Candidate | undefined): string {
  const { candidates, scenario } = study;
  const { method = "fit", tolerance = 0 } = study.options;
  if (unlimited) {
    return `no line between --min-length and --max-length gives ${method} a result that can be trusted; one of ${metres(unlimited.length)} would, so widen the limits, or use --method three-line, which takes short lines`;
  }
  const sampled = candidates.filter(({ length }) => study.isSampled(length));
  if (tolerance > 0 && sampled.some(({ errors }) => errors)) {
    return `no line serves ${method} across a --tolerance of ${metres(tolerance)}; tighten it`;
  }
  if (sampled.length === 0) {
    return `a sweep of ${scenario.sweep.points} points cannot follow the ripple of any line that is long enough for ${method}; sweep more points, or use --method three-line`;
  }
  const { length, refusal = "every frequency is flagged" } =
    sampled.find((each) => study.cycles(each.length) >= AMPLE_CYCLES) ??
    sampled[sampled.length - 1];
  return `no line from ${metres(candidates[0].length)} to ${metres(candidates[candidates.length - 1].length)} gives ${method} a result that can be trusted on this bench, so try --method three-line. At ${metres(length)}: ${refusal}`;
}
