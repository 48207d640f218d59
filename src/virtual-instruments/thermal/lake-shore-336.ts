import { ControlLoop, type Input } from "./control-loop.js";
import type { Stage } from "./stage.js";

const UPDATES_PER_SECOND = 10;
const UPDATE_SECONDS = 1 / UPDATES_PER_SECOND;

/** A stage, and what its sensor reads above the real temperature. */
export interface SensedStage {
  readonly stage: Stage;
  readonly sensorError: number;
  /** While its loop is on, its sensor is always at the set-point. */
  readonly isIdeal?: boolean;
}

const reading = ({ stage, sensorError }: SensedStage): number => stage.temperature + sensorError;
const exceeds = (sensed: SensedStage, limit: number): boolean =>
  limit > 0 && reading(sensed) > limit;

/** The controller on a simulated clock. Inputs C and D have no sensor. */
export class LakeShore336 {
  /** Output 1, on input A. */
  readonly amplifier: ControlLoop;
  /** Output 2, on input B. */
  readonly load: ControlLoop;
  /** A reading above its limit, in kelvin, turns every output off. 0 is no limit. */
  readonly limits: Record<Input, number> = { A: 0, B: 0, C: 0, D: 0 };

  readonly #a: SensedStage;
  readonly #b: SensedStage;
  #updates = 0;
  /** Time that has passed but is less than one update. */
  #owed = 0;

  constructor(amplifier: SensedStage, load: SensedStage) {
    this.#a = amplifier;
    this.#b = load;
    this.amplifier = new ControlLoop(1, "A", amplifier.stage);
    this.load = new ControlLoop(2, "B", load.stage);
  }

  /** In seconds, at the last update. */
  get time(): number {
    return this.#updates / UPDATES_PER_SECOND;
  }

  /** In kelvin; undefined where the input has no sensor. */
  read(input: Input | undefined): number | undefined {
    const sensed = input === "A" ? this.#a : input === "B" ? this.#b : undefined;
    return sensed && reading(sensed);
  }

  /** Skips to the steady state of both targets. */
  settle(): void {
    this.amplifier.settle(this.#a.sensorError, this.time);
    this.load.settle(this.#b.sensorError, this.time);
  }

  /** Runs the clock. The result does not depend on how a span is cut into calls. */
  advance(seconds: number): void {
    this.#owed += seconds * UPDATES_PER_SECOND;
    // The margin keeps rounding from losing an update.
    const updates = Math.floor(this.#owed + 1e-6);
    this.#owed -= updates;
    this.#holdIdealStages();
    for (let done = 0; done < updates; done++) {
      if (exceeds(this.#a, this.limits.A) || exceeds(this.#b, this.limits.B)) {
        this.amplifier.range = "off";
        this.load.range = "off";
      }
      this.amplifier.update(this.read(this.amplifier.input), UPDATE_SECONDS);
      this.load.update(this.read(this.load.input), UPDATE_SECONDS);
      this.#heat(this.amplifier);
      this.#heat(this.load);
      this.#holdIdealStages();
      this.#updates++;
    }
  }

  #holdIdealStages(): void {
    if (this.#a.isIdeal && this.amplifier.regulates("A")) this.amplifier.hold(this.#a.sensorError);
    if (this.#b.isIdeal && this.load.regulates("B")) this.load.hold(this.#b.sensorError);
  }

  #heat(loop: ControlLoop): void {
    loop.stage.heat(loop.powerAt(loop.percent), UPDATE_SECONDS);
  }
}
