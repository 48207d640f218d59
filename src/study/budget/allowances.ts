import {
  type ErrorSource,
  errorSources,
  isRandom,
  scaleSource,
  withOnlySources,
} from "../../virtual-instruments/error-sources.js";
import type { Scenario } from "../../virtual-instruments/scenario.js";
import {
  addsInQuadrature,
  compareTrials,
  meanSquare,
  recordTrials,
  type TrialRecord,
} from "./paired-trials.js";
import { allBut } from "./pilots.js";
import { prepareTrials } from "./trials.js";
import type {
  Allowance,
  BudgetOptions,
  JointAllowance,
  ScaledSource,
  Target,
  Verdict,
} from "./types.js";

// How large the errors may be. Each size is found with a few trials, and then corrected with all
// of them, so the size that is given has been run on the whole bench.

const ROUGH_TRIALS = 24;
/** They fix a size to about 1 %, which is finer than anyone can build to. */
const MAX_TRIALS = 4000;
const MAX_FACTOR = 1000;
const MAX_STEP = 10;
const MAX_PROBES = 30;
/** Past this fraction of frequencies lost, the error of the rest no longer speaks for the bench. */
const MAX_LOST = 0.05;
/** Where the method gives out is not sharply defined. */
const FAILURE_TOLERANCE = 0.05;

/** The trials of the runs that confirm an allowance. */
export const allowanceTrials = (scenario: Scenario, { trials }: BudgetOptions): number =>
  isRandom(scenario) ? Math.min(trials, MAX_TRIALS) : 1;

export const tightestFirst = (allowances: readonly Allowance[]): Allowance[] =>
  allowances.toSorted((first, second) => (first.factor || 0) - (second.factor || 0));

/** How large one error may be before what it adds to the whole bench passes the target. */
export function findAllowance(
  scenario: Scenario,
  options: BudgetOptions,
  key: string,
  target: Target,
): Allowance {
  const source = sourceIn(scenario, key);
  const runWithout = prepareTrials(withOnlySources(scenario, allBut(scenario, key)), options);
  const without: TrialRecord[] = [];
  const probe = (factor: number, trials: number): Probe => {
    const run = prepareTrials(scaleSource(scenario, key, factor), options);
    recordTrials(runWithout, trials, without);
    const comparison = compareTrials(recordTrials(run, trials), without, target);
    const { difference, change, total, keptFraction } = comparison;
    // Errors that cancel in these trials by chance earn no credit.
    const added = Math.max(difference.value, addsInQuadrature(comparison) ? change.value : 0);
    const holds = keptFraction >= 1 - MAX_LOST;
    return { factor, error: holds ? Math.sqrt(added) : Number.NaN, total: Math.sqrt(total) };
  };
  const trials = allowanceTrials(scenario, options);
  const largest = Math.min(source.largestFactor, MAX_FACTOR);
  const { verdict, factor, error, total } = searchTwice(probe, trials, target.limit, 0, largest);
  return { ...scaled(scenario, source, factor), verdict, error, total };
}

/**
 * Sizes at which the whole bench meets the target, by the rule of equal effects: each error gets
 * one and the same fraction of its own allowance. Where the bench misses the target today no
 * error is loosened, and where it meets it none is tightened.
 */
export function findJointAllowance(
  scenario: Scenario,
  options: BudgetOptions,
  allowances: readonly Allowance[],
  target: Target,
): JointAllowance {
  const trials = allowanceTrials(scenario, options);
  const measure = (bench: Scenario, count: number): ReturnType<typeof meanSquare> =>
    meanSquare(recordTrials(prepareTrials(bench, options), count), target);
  const today = measure(scenario, trials);
  // Two standard errors in hand, so that a run with another seed meets the target too.
  const upperBound = ({ value, standardError }: typeof today, count: number): number =>
    Math.sqrt(value + 2 * standardError * Math.sqrt(count / trials));
  const isMet = upperBound(today, trials) <= target.limit;
  const bounded = isMet ? Math.max : Math.min;
  const factorOf = ({ factor }: Allowance, fraction: number): number =>
    Number.isNaN(factor) ? 1 : bounded(1, fraction * factor);

  const probe = (fraction: number, count: number): Probe => {
    const bench = allowances.reduce(
      (rest, each) => scaleSource(rest, each.key, factorOf(each, fraction)),
      scenario,
    );
    const found = measure(bench, count);
    const holds = found.pointsPerTrial >= (1 - MAX_LOST) * today.pointsPerTrial;
    const error = holds ? upperBound(found, count) : Number.NaN;
    return { factor: fraction, error, total: Math.sqrt(found.value) };
  };
  const least = probe(1e-4, trials);
  // A method may give no figure on so clean a bench, and yet serve a real one.
  const floor = least.error || 0;
  const found =
    floor < target.limit
      ? searchTwice(probe, trials, target.limit, floor, 1)
      : ({ ...least, verdict: "unreachable", factor: Number.NaN } as const);
  const { verdict, factor: fraction, error, total } = found;
  return {
    verdict,
    error: total,
    standardError: total > 0 ? (error ** 2 - total ** 2) / (4 * total) : 0,
    sources: Number.isNaN(fraction)
      ? []
      : allowances.map((each) =>
          scaled(scenario, sourceIn(scenario, each.key), factorOf(each, fraction)),
        ),
  };
}

const sourceIn = (scenario: Scenario, key: string): ErrorSource =>
  errorSources(scenario).find((source) => source.key === key) as ErrorSource;

function scaled(scenario: Scenario, source: ErrorSource, factor: number): ScaledSource {
  const { key, label, unit, size } = source;
  const then = factor > 0 ? sourceIn(scaleSource(scenario, key, factor), key) : undefined;
  return { key, label, unit, size, factor, allowedSize: then?.size ?? Number.NaN };
}

interface Probe {
  readonly factor: number;
  /** What is held against the limit. NaN where the method gives out. */
  readonly error: number;
  /** The whole bench's error. */
  readonly total: number;
}

type Found = Probe & { readonly verdict: Verdict };

interface Search {
  readonly limit: number;
  /** The error at a factor of 0. */
  readonly floor: number;
  readonly start: number;
  readonly largest: number;
  /** The search ends once the error is within this fraction below the limit. */
  readonly tolerance: number;
}

function searchTwice(
  probe: (factor: number, trials: number) => Probe,
  trials: number,
  limit: number,
  floor: number,
  largest: number,
): Found {
  const tolerance = trials === 1 ? 0.002 : 0.01;
  const exact = { limit, floor, start: 1, largest, tolerance };
  if (trials <= ROUGH_TRIALS) return search((factor) => probe(factor, trials), exact);
  const rough = search((factor) => probe(factor, ROUGH_TRIALS), { ...exact, tolerance: 0.1 });
  if (rough.verdict === "unreachable") return rough;
  const givesOut = rough.verdict === "method-fails";
  const found = search((factor) => probe(factor, trials), {
    ...exact,
    start: rough.factor,
    largest: givesOut ? rough.factor : largest,
  });
  return givesOut && found.verdict === "never-exceeded"
    ? { ...found, verdict: rough.verdict }
    : found;
}

/** Every probe has the same draws, so the error is a smooth function of the factor. */
function search(
  probeAt: (factor: number) => Probe,
  { limit, floor, start, largest, tolerance }: Search,
): Found {
  // What comes on top of the floor is nearly in proportion to the factor.
  const added = (error: number): number => Math.sqrt(Math.max(0, error ** 2 - floor ** 2));
  const aim = added(Math.max((1 - tolerance / 2) * limit, (limit + floor) / 2));
  let within: Probe = { factor: 0, error: floor, total: Number.NaN };
  let beyond: Probe | undefined;
  let factor = start;
  for (let step = 0; step < MAX_PROBES; step++) {
    const probe = probeAt(factor);
    if (probe.error <= limit) within = probe;
    else beyond = probe;
    if (within === probe && probe.error >= (1 - tolerance) * limit) {
      return { ...probe, verdict: "reached" };
    }
    if (!beyond) {
      if (factor >= largest) break;
      // The least step grows, so that an error which levels off does not stall the search.
      const growth = Math.max(aim / added(probe.error), 1 + 0.002 * 3 ** step);
      factor = Math.min(factor * Math.min(growth, MAX_STEP), largest);
      continue;
    }
    const gap = beyond.factor / within.factor - 1;
    if (gap <= (Number.isNaN(beyond.error) ? FAILURE_TOLERANCE : tolerance / 2)) break;
    const fraction = (aim - added(within.error)) / (added(beyond.error) - added(within.error));
    // Interpolation alone creeps where the curve bends, so every third step halves the bracket.
    const halves = !(fraction > 0 && fraction < 1) || step % 3 === 2;
    factor = within.factor + (halves ? 0.5 : fraction) * (beyond.factor - within.factor);
  }
  if (within.factor === 0) {
    return { verdict: "unreachable", factor: Number.NaN, error: Number.NaN, total: Number.NaN };
  }
  if (!beyond) return { ...within, verdict: "never-exceeded" };
  return { ...within, verdict: Number.isNaN(beyond.error) ? "method-fails" : "reached" };
}
