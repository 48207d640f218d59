import { MethodRefusal } from "../../errors.js";
import {
  AMPLE_CYCLES,
  MIN_CYCLES,
  MIN_POINTS_PER_CYCLE,
} from "../../extract/paper/envelope-line.js";
import { toRadians } from "../../numeric/angle.js";
import { CABLES } from "../../rf/cables.js";
import type { Scenario } from "../../virtual-instruments/scenario.js";
import {
  amplifierDelay,
  cutLine,
  cutTee,
  DEFAULT_CABLE,
  delayPerMetre,
  halfPowerLength,
  propagationOf,
} from "./cable.js";
import { eachError, predictByBudget, predictDirectly } from "./predict.js";
import type {
  Candidate,
  LengthRange,
  PredictedErrors,
  Prediction,
  SearchOptions,
} from "./types.js";

/** A design must still work when it is cut this far off, or by the stated tolerance if that is more. */
export const MISCUT = 0.15;
/** A line works only if it keeps this fraction of its frequencies. */
export const MIN_KEPT = 0.9;
/** In per cent. A drift of only 0.01 dB gives this much, so far less is not worth a longer line. */
export const NEGLIGIBLE_ERROR = 0.3;
/** A line of twice the length is harder to make and to fit in, so it must gain this factor. */
const PRICE_OF_DOUBLING = 1.02;
/** The round lengths of each decade (the E12 series). Each step is a little over `MISCUT`. */
const STEPS = [10, 12, 15, 18, 22, 27, 33, 39, 47, 56, 68, 82];

/** Round lengths are numbered: 0 is 1 m, 1 is 1.2 m, and −12 is 100 mm. */
export function roundLength(step: number): number {
  const decade = Math.floor(step / STEPS.length);
  return Number(`${STEPS[step - decade * STEPS.length]}e${decade - 1}`);
}

/** The number of the first round length that is at least this long. */
export function stepAbove(length: number): number {
  let step = Math.floor(STEPS.length * Math.log10(length)) - 1;
  while (roundLength(step) < length) step++;
  return step;
}

/** The errors in one unit: 0.01 rad in φc moves C as far as 1 % in Tc does. */
export function inPercent({ tbPercent, tcPercent, phiCDegrees }: PredictedErrors): number[] {
  return [tbPercent, tcPercent, 100 * toRadians(phiCDegrees)];
}

/** The rms of the three errors, in per cent. */
export function combinedError({ errors }: Prediction): number {
  return errors ? Math.hypot(...inPercent(errors)) / Math.sqrt(3) : Infinity;
}

/** Of the frequencies apart from an envelope's edges. */
const keptOf = ({ unflaggedFraction, edgeFraction = 0 }: Prediction): number =>
  unflaggedFraction / (1 - edgeFraction) || 0;

/** What a length is judged by. It rises as frequencies are flagged, so that flagging is no way to win. */
export function costOf(prediction: Prediction): number {
  // An envelope always loses its edges, and a far longer line is not worth the last few of those.
  const kept = Math.min(prediction.unflaggedFraction / MIN_KEPT, keptOf(prediction));
  return Math.hypot(combinedError(prediction), NEGLIGIBLE_ERROR) / kept;
}

export const priced = (cost: number, { length, stub = 0 }: Candidate): number =>
  cost * PRICE_OF_DOUBLING ** Math.log2(length + stub);

export function worstErrors(candidates: readonly Candidate[]): PredictedErrors {
  return eachError((key) => Math.max(...candidates.map(({ errors }) => errors?.[key] ?? 0)));
}

/** The first of the items for which `of` is least, unless that is Infinity for all. */
export function leastBy<T>(items: readonly T[], of: (item: T) => number): T | undefined {
  const values = items.map(of);
  const least = Math.min(...values);
  return least < Infinity ? items[values.indexOf(least)] : undefined;
}

export const hasNoisyReadings = ({ bench: { receiver } }: Scenario): boolean =>
  Boolean(receiver?.jitter || receiver?.integrationTime);

/** The errors of one line or tee of any size on a scenario's bench. Each is predicted once. */
export class LengthStudy {
  readonly amplifierDelay: number;
  readonly #delayPerMetre: number;
  readonly #known = new Map<string, Candidate>();

  constructor(
    readonly scenario: Scenario,
    readonly options: SearchOptions,
  ) {
    if (scenario.sweep.points === 1) {
      throw new MethodRefusal(
        "the sweep has one frequency, so one line shows no ripple; widen it, or use --method three-line",
      );
    }
    this.amplifierDelay = amplifierDelay(scenario);
    this.#delayPerMetre = delayPerMetre(options.cable, scenario);
  }

  /** All that have been predicted, from short to long. */
  get candidates(): Candidate[] {
    return [...this.#known.values()].sort(
      (a, b) => a.length - b.length || (a.stub ?? 0) - (b.stub ?? 0),
    );
  }

  /** Every size has the cable's name, and so the same random draws. */
  scenarioWith(length: number, stub?: number): Scenario {
    const { cable } = this.options;
    const line = stub === undefined ? cutLine(cable, length) : cutTee(cable, length, stub);
    return { ...this.scenario, lines: [line] };
  }

  predict(scenario: Scenario): Prediction {
    return predictDirectly(scenario, this.options);
  }

  /** The errors to state for the choice: its own, or those of a budget where trials are asked for. */
  confirm(choice: Candidate): Prediction {
    if (this.options.trials === undefined) return choice;
    return predictByBudget(this.scenarioWith(choice.length, choice.stub), this.options);
  }

  at(length: number, stub?: number): Candidate {
    const key = `${length} ${stub}`;
    const candidate = this.#known.get(key) ?? {
      length,
      stub,
      ...this.predict(this.scenarioWith(length, stub)),
    };
    this.#known.set(key, candidate);
    return candidate;
  }

  /** The round lengths on either side that enclose a miscut. The shorter is 0 if that may leave none. */
  miscuts(length: number): LengthRange {
    const off = Math.max(MISCUT * length, this.options.tolerance ?? 0);
    const shorter = off < length ? roundLength(stepAbove((length - off) * (1 + 1e-9)) - 1) : 0;
    return [shorter, roundLength(stepAbove(length + off))];
  }

  /**
   * The fit takes fewer cycles than the envelope, but then one seed keeps what the next one flags.
   * Where every line loses many frequencies, it is held against the one that keeps the most.
   */
  works(candidate: Candidate): boolean {
    const whole = candidate.length + (candidate.stub ?? 0);
    const most = Math.max(...[...this.#known.values()].map(keptOf));
    return (
      candidate.errors !== undefined &&
      this.cycles(whole) >= MIN_CYCLES &&
      this.isSampled(whole) &&
      keptOf(candidate) >= MIN_KEPT * (most >= MIN_KEPT ? 1 : most)
    );
  }

  /** The turns of the line's own phase across the band. */
  cycles(length: number): number {
    const { start, stop } = this.scenario.sweep;
    return length * this.#delayPerMetre * (stop - start);
  }

  /** The sweep's points in each cycle of the ripple. */
  pointsPerCycle(length: number): number {
    const { start, stop, points } = this.scenario.sweep;
    return (points - 1) / (this.cycles(length) + Math.max(this.amplifierDelay, 0) * (stop - start));
  }

  /** Whether the sweep follows the ripple. The fit may do with less, but nothing could check it. */
  isSampled(length: number): boolean {
    return this.pointsPerCycle(length) >= MIN_POINTS_PER_CYCLE;
  }

  /**
   * The longest line worth trying. With no noise on the readings even a faint ripple is read exactly,
   * so nothing on the bench holds the length back. A real cable's 3 dB of loss then does, as far as
   * that leaves cycles to spare.
   */
  get ceiling(): number {
    const { scenario } = this;
    const { cable } = this.options;
    if (hasNoisyReadings(scenario)) return Infinity;
    const isLossy = cable.loss || cable.dielectricLoss;
    const real = isLossy ? cable : { ...cable, ...CABLES[DEFAULT_CABLE], lossAt: undefined };
    const halfPower = halfPowerLength(propagationOf(real, scenario), scenario.sweep.stop);
    return Math.max(halfPower, (2 * AMPLE_CYCLES) / this.cycles(1));
  }
}
