import { MIN_POINTS_PER_CYCLE } from "../../extract/paper/envelope-line.js";
import type { Line, Scenario } from "../../virtual-instruments/types.js";
import type { BudgetOptions } from "../budget/types.js";
import { amplifierDelay } from "./amplifier-delay.js";
import { predict } from "./predict.js";
import { cutLine, delayPerMetre } from "./stock.js";
import type { LengthPrediction } from "./types.js";

/** Predictions for one line of any length on a scenario's bench. Each is made once. */
export class LengthStudy {
  readonly amplifierDelay: number;
  readonly #delayPerMetre: number;
  readonly #known = new Map<number, LengthPrediction>();

  constructor(
    readonly scenario: Scenario,
    readonly stock: Line,
    readonly budget: BudgetOptions,
  ) {
    this.amplifierDelay = amplifierDelay(scenario);
    this.#delayPerMetre = delayPerMetre(stock, scenario);
  }

  /** All that has been predicted, in rising order of length. */
  get curve(): LengthPrediction[] {
    return [...this.#known.values()].sort((a, b) => a.length - b.length);
  }

  /** Every length has the stock's name, and so the same random draws: only the length differs. */
  scenarioWith(length: number): Scenario {
    return { ...this.scenario, lines: [cutLine(this.stock, length)] };
  }

  at(length: number): LengthPrediction {
    const prediction = this.#known.get(length) ?? {
      length,
      ...predict(this.scenarioWith(length), this.budget),
    };
    this.#known.set(length, prediction);
    return prediction;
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
}
