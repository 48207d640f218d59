import { ControlLoop, type Input } from "./control-loop.js";
import type { Stage } from "./stage.js";

const UPDATES_PER_SECOND = 10;
const UPDATE_SECONDS = 1 / UPDATES_PER_SECOND;

export type StageName = "amplifier" | "load";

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
  /** The lowest and the highest reading of input A, and then of B. */
  readonly #extremes = new Float64Array(4);
  #updates = 0;
  /** Time that has passed but is less than one update. */
  #owed = 0;

  constructor(amplifier: SensedStage, load: SensedStage) {
    this.#a = amplifier;
    this.#b = load;
    this.amplifier = new ControlLoop(1, "A", amplifier.stage);
    this.load = new ControlLoop(2, "B", load.stage);
    this.resetExtremes();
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

  /** The lowest and the highest reading since they were reset; 0 where the input has no sensor. */
  extremes(input: Input): number[] {
    const first = ["A", "B"].indexOf(input) * 2;
    return first < 0 ? [0, 0] : [...this.#extremes.subarray(first, first + 2)];
  }

  resetExtremes(): void {
    this.#extremes.fill(reading(this.#a), 0, 2).fill(reading(this.#b), 2);
  }

  /** A stage's real mean temperature, and the one that its heater is taking it to. */
  settling(name: StageName): { readonly level: number; readonly destination: number } {
    const loop = this[name];
    const [input, { stage, sensorError }] =
      name === "amplifier" ? (["A", this.#a] as const) : (["B", this.#b] as const);
    const destination = loop.regulates(input)
      ? Math.max(loop.target - sensorError, Math.min(stage.levelAt(0), stage.level))
      : stage.levelAt(loop.powerAt(loop.percent));
    return { level: stage.level, destination };
  }

  /** Skips to the steady state of both targets. */
  settle(): void {
    this.amplifier.settle(this.#a.sensorError, this.time);
    this.load.settle(this.#b.sensorError, this.time);
    this.resetExtremes();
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
      this.#widenExtremes(0, reading(this.#a));
      this.#widenExtremes(2, reading(this.#b));
      this.#updates++;
    }
  }

  #holdIdealStages(): void {
    if (this.#a.isIdeal && this.amplifier.regulates("A")) this.amplifier.hold(this.#a.sensorError);
    if (this.#b.isIdeal && this.load.regulates("B")) this.load.hold(this.#b.sensorError);
  }

  #widenExtremes(first: number, kelvin: number): void {
    if (kelvin < this.#extremes[first]) this.#extremes[first] = kelvin;
    if (kelvin > this.#extremes[first + 1]) this.#extremes[first + 1] = kelvin;
  }

  #heat(loop: ControlLoop): void {
    loop.stage.heat(loop.powerAt(loop.percent), UPDATE_SECONDS);
  }
}
