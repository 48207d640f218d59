import {
  type ErrorSource,
  errorSources,
  scaleSource,
  withOnlySources,
} from "../../virtual-instruments/error-sources.js";
import type { Scenario } from "../../virtual-instruments/types.js";
import { isRandom, studyOf } from "./plan-budget.js";
import { outcomeOf } from "./tally.js";
import { tallyStudy } from "./tally-study.js";
import {
  type Allowance,
  type BudgetOptions,
  headlineError,
  type Outcome,
  type Target,
} from "./types.js";

const LARGEST_FACTOR = 1000;
const LARGEST_STEP = 10;
const MOST_STEPS = 30;
/** The search ends once the error is within this share below the target. */
const TOLERANCE = 0.002;
/** Where the method gives out is less sharply defined. */
const FAILURE_TOLERANCE = 0.02;
/** Past this share of results lost, the error of those that remain no longer speaks for the bench. */
const MOST_LOST = 0.05;

interface Probe {
  readonly factor: number;
  /** NaN where the method gives out. */
  readonly error: number;
}

const unflaggedPerTrial = ({ unflaggedRows, trials }: Outcome): number => unflaggedRows / trials;

/** How large one error source may be, alone on the ideal bench, before the target is passed. */
export function findAllowance(
  scenario: Scenario,
  key: string,
  { quantity, limit }: Target,
  options: BudgetOptions,
): Allowance {
  const run = (bench: Scenario): Outcome =>
    outcomeOf(tallyStudy(studyOf(bench, options)), isRandom(bench));
  const alone = withOnlySources(scenario, [key]);
  const sourceIn = (bench: Scenario): ErrorSource | undefined =>
    errorSources(bench).find((source) => source.key === key);
  const { label, unit, size, largestFactor } = sourceIn(scenario) as ErrorSource;
  const ideal = run(withOnlySources(scenario, []));
  const errorAt = (factor: number): number => {
    const outcome = run(scaleSource(alone, key, factor));
    const holds = unflaggedPerTrial(outcome) >= (1 - MOST_LOST) * unflaggedPerTrial(ideal);
    return holds ? headlineError(outcome, quantity) : Number.NaN;
  };
  const own = headlineError(ideal, quantity);
  const { verdict, factor, error } =
    own < limit
      ? search(errorAt, own, limit, Math.min(largestFactor, LARGEST_FACTOR))
      : ({ verdict: "unreachable", factor: Number.NaN, error: own } as const);
  const allowedSize = factor > 0 ? sourceIn(scaleSource(alone, key, factor))?.size : undefined;
  return { key, label, unit, size, verdict, factor, allowedSize: allowedSize ?? Number.NaN, error };
}

/** Every probe has the same draws, so the error is a smooth function of the factor. */
function search(
  errorAt: (factor: number) => number,
  own: number,
  limit: number,
  largest: number,
): Probe & Pick<Allowance, "verdict"> {
  // What a source adds to the method's own error is nearly in proportion to the factor.
  const added = (error: number): number => Math.sqrt(Math.max(0, error ** 2 - own ** 2));
  const aim = added((1 - TOLERANCE / 2) * limit);
  let within: Probe = { factor: 0, error: own };
  let beyond: Probe | undefined;
  let factor = 1;
  for (let step = 0; step < MOST_STEPS; step++) {
    const probe = { factor, error: errorAt(factor) };
    if (probe.error <= limit) within = probe;
    else beyond = probe;
    if (within === probe && probe.error >= (1 - TOLERANCE) * limit)
      return { ...probe, verdict: "reached" };
    if (!beyond) {
      if (factor >= largest) break;
      // The least step grows, so that an error which levels off does not stall the search.
      const growth = Math.max(aim / added(probe.error) || LARGEST_STEP, 1 + 0.002 * 3 ** step);
      factor = Math.min(factor * Math.min(growth, LARGEST_STEP), largest);
      continue;
    }
    const gap = beyond.factor / within.factor - 1;
    if (gap <= (Number.isNaN(beyond.error) ? FAILURE_TOLERANCE : TOLERANCE / 2)) break;
    const share = (aim - added(within.error)) / (added(beyond.error) - added(within.error));
    // Interpolation alone creeps where the curve bends, so every third step halves the bracket.
    const halves = !(share > 0 && share < 1) || step % 3 === 2;
    factor = within.factor + (halves ? 0.5 : share) * (beyond.factor - within.factor);
  }
  if (!beyond) return { ...within, verdict: "never-exceeded" };
  return { ...within, verdict: Number.isNaN(beyond.error) ? "method-fails" : "reached" };
}
