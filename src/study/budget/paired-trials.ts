import { NoisewaveError } from "../../errors.js";
import { GOLDEN } from "../../numeric/linspace.js";
import { mean, sampleVariance } from "../../numeric/sums.js";
import { BUDGET_QUANTITIES } from "../../rf/budget-quantities.js";
import { type BandSums, bandSums } from "./quantities.js";
import type { TrialRunner } from "./trials.js";
import type { Target } from "./types.js";

// Two benches compared trial by trial. An error has the same draws in both, so the difference of
// their results is the effect of what was changed, and a few trials measure it well.

/** The frequencies at which a trial's errors are kept. */
const SAMPLES = 128;

/** One trial of one bench. Both lists have an entry for each quantity, and none if it was refused. */
export interface TrialRecord {
  readonly sums: readonly BandSums[];
  readonly samples: readonly (readonly number[])[];
}

/** Runs trials until `records` holds this many. */
export function recordTrials(
  run: TrialRunner,
  trials: number,
  records: TrialRecord[] = [],
): TrialRecord[] {
  while (records.length < trials) {
    const outcome = run(records.length);
    if (outcome instanceof NoisewaveError) {
      records.push({ sums: [], samples: [] });
      continue;
    }
    const { errors, flags } = outcome;
    const points = flags.length;
    const kept = Array.from({ length: Math.min(SAMPLES, points) }, (_, sample) =>
      points <= SAMPLES ? sample : Math.floor(((sample * GOLDEN) % 1) * points),
    );
    const places = Array.from({ length: errors.length / points }, (_, place) => place);
    records.push({
      sums: places.map((place) => bandSums(outcome, place)),
      samples: places.map((place) => kept.map((at) => errors[place * points + at])),
    });
  }
  return records;
}

/** A mean over trials. With one trial, nothing is taken to be random. */
export interface Mean {
  readonly value: number;
  readonly standardError: number;
}

const meanOf = (values: readonly number[]): Mean => ({
  value: mean(values),
  standardError: Math.sqrt(sampleVariance(values) / values.length),
});

/** A quantity, and whether its error is in its own unit or in per cent. */
export type Measure = Omit<Target, "limit">;

interface Squares {
  /** Each trial's term of the mean square error, with the ratio estimator made linear. */
  readonly terms: number[];
  /** Turns a square in the quantity's own unit into the measure's. */
  readonly scale: number;
  readonly pointsPerTrial: number;
}

function squaresOf(records: readonly TrialRecord[], { quantity, absolute }: Measure): Squares {
  const place = BUDGET_QUANTITIES.indexOf(quantity);
  const trials = records.map(({ sums }) => {
    const [points, , squares, truthSquares] = sums[place] ?? [0, 0, 0, 0];
    const weight = absolute || quantity === "phiC" ? points : truthSquares / 100 ** 2;
    return { points, squares, weight };
  });
  const [points, squares, weight] = (["points", "squares", "weight"] as const).map(
    (name) => meanOf(trials.map((trial) => trial[name])).value,
  );
  const ratio = squares / weight;
  return {
    terms: trials.map((trial) => ratio + (trial.squares - ratio * trial.weight) / weight),
    scale: points / weight,
    pointsPerTrial: points,
  };
}

/** A bench's mean square error, and how many frequencies a trial leaves unflagged. */
export function meanSquare(
  records: readonly TrialRecord[],
  measure: Measure,
): Mean & { readonly pointsPerTrial: number } {
  const { terms, pointsPerTrial } = squaresOf(records, measure);
  return { ...meanOf(terms), pointsPerTrial };
}

/** With δ the change in the result and w the error without it, total² − without² = δ² + 2·δ·w. */
export interface Comparison {
  readonly total: number;
  readonly difference: Mean;
  /** δ². It is the whole difference where errors add in quadrature, and scatters far less. */
  readonly change: Mean;
  /** 2·δ·w. */
  readonly cross: Mean;
  /** Unflagged frequencies with the error, over those without it. */
  readonly keptFraction: number;
}

/** Compares the trials that both benches have run. */
export function compareTrials(
  withError: readonly TrialRecord[],
  without: readonly TrialRecord[],
  measure: Measure,
): Comparison {
  const trials = Math.min(withError.length, without.length);
  const place = BUDGET_QUANTITIES.indexOf(measure.quantity);
  const [on, off] = [withError, without].map((each) => squaresOf(each.slice(0, trials), measure));
  const differences = on.terms.map((term, trial) => term - off.terms[trial]);
  const changes = differences.map((_, trial) => {
    const others = without[trial].samples[place] ?? [];
    const squares = (withError[trial].samples[place] ?? [])
      .map((error, at) => (error - others[at]) ** 2)
      .filter((square) => !Number.isNaN(square));
    return squares.length > 0 ? on.scale * meanOf(squares).value : 0;
  });
  return {
    total: meanOf(on.terms).value,
    difference: meanOf(differences),
    change: meanOf(changes),
    cross: meanOf(differences.map((difference, trial) => difference - changes[trial])),
    keptFraction: on.pointsPerTrial / off.pointsPerTrial,
  };
}

/** Whether the trials agree, within three standard errors, with adding in quadrature. */
export const addsInQuadrature = ({ cross }: Comparison): boolean =>
  Math.abs(cross.value) <= 3 * cross.standardError;
