import { MethodRefusal } from "../../errors.js";
import { BUDGET_QUANTITIES, SYMBOLS } from "../../rf/budget-quantities.js";
import { outcomeOf } from "./accumulator.js";
import { curvesOf, emptyCellSums, quantitiesIn } from "./curves.js";
import { NEGLIGIBLE_SHARE } from "./pilots.js";
import { byQuantity, ROUNDING } from "./quantities.js";
import type {
  Accumulator,
  Breakdown,
  Budget,
  BudgetOutline,
  BudgetQuantity,
  ByQuantity,
  Contribution,
  Headline,
  Outcome,
  SourcePilot,
  SourceRow,
  SweepAxis,
} from "./types.js";

// From the accumulators of a budget's benches to its figures, its ranking and its warnings.

/** Each combination of the axes' values, with the last axis running fastest. */
export function sweepPoints(axes: readonly SweepAxis[]): string[][] {
  return axes.reduce<string[][]>(
    (points, { values }) => points.flatMap((point) => values.map((value) => [...point, value])),
    [[]],
  );
}

export const GAIN_DRIFT = "bench.gain-drift";

export function summariseBudget(
  outline: BudgetOutline,
  accumulators: readonly Accumulator[],
): Budget {
  const { layout, sources, axes, random, ...heading } = outline;
  const [total, ...rest] = accumulators.map((accumulator, index) =>
    outcomeOf(accumulator, random[index]),
  );
  const points = axes ? sweepPoints(axes) : [];
  const [ideal, ...alone] = rest.splice(0, sources ? 1 + sources.length : 0);
  const swept = rest.splice(0, points.length);
  const cells = accumulators[0].cells ?? emptyCellSums(layout.centres.length);
  const details = byQuantity((_, place) => curvesOf(cells, layout, place, random[0]));
  const breakdown = sources && breakDown(sources, total, ideal, alone, rest);
  const { length } = layout.frequencies;
  const budget: Budget = {
    ...heading,
    quantities: BUDGET_QUANTITIES.slice(0, quantitiesIn(layout)),
    total,
    scatter: byQuantity((quantity) => details[quantity].scatter),
    frequencies: layout.frequencies,
    unflaggedTrials: details.ta.counts,
    curves: byQuantity((quantity, place) => ({
      ...details[quantity].curves,
      stated: outline.stated?.cells.subarray(place * length, (place + 1) * length),
    })),
    statedVerdicts: byQuantity(
      (each) =>
        heading.stated && judgeStated(total.headline[each], heading.stated.headline[each], each),
    ),
    breakdown,
    driftRemedies: breakdown?.sources[0]?.key === GAIN_DRIFT ? outline.driftRemedies : undefined,
    sweep: axes && { axes, points: points.map((values, at) => ({ values, ...swept[at] })) },
  };
  return { ...budget, warnings: [...heading.warnings, ...warningsOn(budget, random[0])] };
}

/** Throws where no trial of the whole bench gave an unflagged frequency. */
export function requireFigures({ method, total }: Budget): void {
  if (total.errors) return;
  if (total.refused === total.trials) {
    throw new MethodRefusal(`${method} refuses every trial: ${total.refusal}`);
  }
  throw new MethodRefusal(
    `${method} flags every frequency of every trial (${Object.keys(total.flaggedRows).join(", ")}), so there is no error to state; "noisewave run" on this scenario says why`,
  );
}

const square = (outcome: Outcome, quantity: BudgetQuantity): number =>
  outcome.headline[quantity].error ** 2;

/** `runs` are those of the whole bench without each error that needed one. */
function breakDown(
  names: NonNullable<BudgetOutline["sources"]>,
  total: Outcome,
  ideal: Outcome,
  alone: readonly Outcome[],
  runs: Outcome[],
): Breakdown {
  // An error run alone still has the method's own in it, so that is taken off and counted once.
  const beyondIdeal = (outcome: Outcome, quantity: BudgetQuantity): number =>
    square(outcome, quantity) - square(ideal, quantity);
  const contributions = (of: (quantity: BudgetQuantity) => number): ByQuantity<Contribution> =>
    byQuantity((quantity) => {
      const part = of(quantity);
      const added = Math.sign(part) * Math.sqrt(Math.abs(part));
      return { added, share: part / square(total, quantity) };
    });
  const judged = BUDGET_QUANTITIES.filter((each) => total.headline[each].error > ROUNDING);
  const sources = names.map(({ key, label, pilot }, at): SourceRow => {
    const planned = pilot?.verdict === "run" ? runs.shift() : undefined;
    // A budget that was stopped may not have come to it.
    const run = planned?.trials ? planned : undefined;
    const own = contributions((quantity) => beyondIdeal(alone[at], quantity));
    const without = run?.headline ?? (pilot && estimateWithout(total, pilot));
    const shares = byQuantity((quantity) =>
      without ? 1 - without[quantity].error ** 2 / square(total, quantity) : own[quantity].share,
    );
    return {
      key,
      label,
      ...alone[at],
      contributions: own,
      without,
      withoutTrials: (run ?? pilot)?.trials,
      withoutSimulatedTrials: run?.simulatedTrials,
      shares,
      negligible: judged.every((quantity) => Math.abs(shares[quantity]) < NEGLIGIBLE_SHARE),
    };
  });
  const rank = ({ shares }: SourceRow): number =>
    Number.isNaN(shares.tb) ? -Number.MAX_VALUE : shares.tb;
  return {
    method: { ...ideal, contributions: contributions((quantity) => square(ideal, quantity)) },
    sources: sources.sort((first, second) => rank(second) - rank(first)),
    interaction: contributions((quantity) =>
      alone.reduce(
        (rest, source) => rest - beyondIdeal(source, quantity),
        beyondIdeal(total, quantity),
      ),
    ),
  };
}

function estimateWithout(total: Outcome, { added }: SourcePilot): ByQuantity<Headline> {
  return byQuantity((quantity) => {
    const [whole, part] = [total.headline[quantity], added[quantity]];
    const error = Math.sqrt(Math.max(0, whole.error ** 2 - part.value));
    const ofSquare = Math.hypot(2 * whole.error * whole.standardError, part.standardError);
    return { error, standardError: error === 0 ? 0 : ofSquare / (2 * error) };
  });
}

/** With fewer, under three errors lie beyond each end of a 95 % interval. */
const MIN_TRIALS_FOR_INTERVAL = 100;
/** The fraction of unphysical frequencies from which leaving them out flatters the figures. */
const NOTABLE_UNPHYSICAL = 0.01;
const NOTABLE_FLAGGED = 0.1;
/** A stated uncertainty is honest while it lies within these multiples of the rms error. */
const HONEST_RATIOS = [0.8, 1.5];
/** An error under this headline is too small for the comparison to matter: 0.05 % or 0.03°. */
const smallError = (quantity: BudgetQuantity): number => (quantity === "phiC" ? 5e-4 : 0.05);

function judgeStated(
  { error, standardError }: Headline,
  uncertainty: number,
  quantity: BudgetQuantity,
): Budget["statedVerdicts"]["ta"] {
  const margin = 2 * standardError;
  if (Math.max(error, uncertainty) < smallError(quantity)) return undefined;
  if (uncertainty < HONEST_RATIOS[0] * (error - margin)) return "too small";
  return uncertainty > HONEST_RATIOS[1] * (error + margin) ? "too large" : undefined;
}

function statedWarnings(budget: Budget): (string | false)[] {
  const { method, stated, total, quantities } = budget;
  if (!stated) return [];
  const ratios = (verdict: string): string =>
    quantities
      .filter((quantity) => budget.statedVerdicts[quantity] === verdict)
      .map((quantity) => {
        const ratio = stated.headline[quantity] / total.headline[quantity].error;
        return `${SYMBOLS[quantity]} (${ratio > 99 ? "over 99" : ratio.toPrecision(2)} times)`;
      })
      .join(", ");
  const [small, large] = [ratios("too small"), ratios("too large")];
  const flagged = Object.values(total.flaggedRows).reduce((sum, count) => sum + count, 0);
  const inBudget = flagged / (flagged + total.unflaggedRows);
  return [
    small !== "" &&
      `the uncertainty that ${method} states is smaller than the error of ${small}. This bench has errors that the measurement's uncertainty block does not describe, so quote the budget's figures`,
    large !== "" &&
      `the uncertainty that ${method} states is larger than the error of ${large}. It allows for any phase of each stated error, and for misfit, which may do less harm on this bench; it is the safer figure to quote`,
    stated.flaggedFraction > inBudget + NOTABLE_FLAGGED &&
      `extract flags ${(100 * stated.flaggedFraction).toFixed(0)} % of the frequencies, and the budget's trials only ${(100 * inBudget).toFixed(0)} %. They do not search their residuals for misfit; "noisewave run" on this scenario shows what is flagged`,
  ];
}

/** Sentences on what the figures leave out. */
function warningsOn(budget: Budget, random: boolean): string[] {
  const { total, breakdown, method } = budget;
  const { trials, refused, refusal, oscillated, unflaggedRows, flaggedRows } = total;
  const unphysical =
    (flaggedRows.unphysical ?? 0) / (unflaggedRows + (flaggedRows.unphysical ?? 0));
  const sources = breakdown?.sources ?? [];
  const needed = sources.filter(
    ({ without, withoutTrials }) => withoutTrials && Number.isNaN(without?.ta.error),
  );
  return [
    refused > 0 &&
      `${refused} of ${trials} trials were refused, and the figures leave them out. The first: ${refusal}`,
    oscillated > 0 &&
      `in ${oscillated} of ${trials} trials the amplifier oscillated on a line, and ${method} had only the other lines`,
    unphysical > NOTABLE_UNPHYSICAL &&
      `${(100 * unphysical).toFixed(1)} % of the frequencies came out unphysical. The figures leave them out, and so understate the error`,
    ...statedWarnings(budget),
    random &&
      trials - refused < MIN_TRIALS_FOR_INTERVAL &&
      `with under ${MIN_TRIALS_FOR_INTERVAL} trials the 95 % intervals come out too narrow, and the standard errors are rough; run more trials`,
    needed.length > 0 &&
      `${method} gives no figure without ${needed.map(({ key }) => key).join(", or without ")}, so what that would gain is unknown`,
    sources.some(({ without }) => !without) &&
      "shards of version 1 hold no runs without each error. The ranking is by what each does alone; run the budget again for the other",
  ].filter((warning) => typeof warning === "string");
}
