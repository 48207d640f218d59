import type { HeaterRange } from "../scenario.js";
import type { Stage } from "./stage.js";

/** The 336's HTRSET. */
export interface HeaterSetup {
  /** The resistance that the controller is told of, in ohms. */
  readonly resistance: 25 | 50;
  /** The user's limit on the high range, in amperes. */
  readonly maxCurrent?: number;
}

/** In the order of the 336's RANGE numbers. */
export const HEATER_RANGES: readonly HeaterRange[] = ["off", "low", "medium", "high"];

/** Each range has a tenth of the power of the one above. */
const powerFraction = (range: HeaterRange): number =>
  range === "high" ? 1 : range === "medium" ? 0.1 : range === "low" ? 0.01 : 0;

/** The watts that a heater of `ohms` gets at `percent` of a range: the lesser of I²R and V²/R. */
export function heaterPower(
  output: 1 | 2,
  { resistance, maxCurrent = Infinity }: HeaterSetup,
  range: HeaterRange,
  percent: number,
  ohms: number,
): number {
  const rated = output === 1 && resistance === 25 ? 100 : 50;
  const fullCurrentSquared = Math.min(rated / resistance, maxCurrent ** 2) * powerFraction(range);
  return Math.min((percent / 100) * fullCurrentSquared * ohms, (rated * resistance) / ohms);
}

export type Input = "A" | "B" | "C" | "D";

const clampPercent = (percent: number): number => Math.min(Math.max(percent, 0), 100);

/** One heater output of the 336. A front end may set any field that is not read-only. */
export class ControlLoop {
  mode: "off" | "closed-loop" | "open-loop" = "closed-loop";
  range: HeaterRange = "off";
  heater: HeaterSetup;
  pid = { p: 50, i: 20, d: 0 };
  /** In K/s; 0 is a step. */
  rampRate = 0;
  /** In per cent of the range's power. */
  manualOutput = 0;

  #target = 0;
  #setPoint = 0;
  #percent = 0;
  /** The integral term, in per cent. */
  #integral = 0;
  /** NaN until the loop has run once. A field that held `undefined` would slow every update. */
  #lastError = Number.NaN;

  constructor(
    readonly output: 1 | 2,
    public input: Input | undefined,
    readonly stage: Stage,
  ) {
    this.heater = { resistance: stage.heaterResistance < 50 ? 25 : 50 };
    this.#target = stage.temperature;
    this.#setPoint = stage.temperature;
  }

  /** Where the set-point is going. */
  get target(): number {
    return this.#target;
  }

  set target(kelvin: number) {
    this.#setPoint = this.rampRate > 0 ? this.#setPoint : kelvin;
    this.#target = kelvin;
  }

  /** The set-point now, which during a ramp is on its way to `target`. */
  get setPoint(): number {
    return this.rampRate > 0 ? this.#setPoint : this.target;
  }

  get ramping(): boolean {
    return this.setPoint !== this.target;
  }

  /** The heater's output, in per cent of the range's power. */
  get percent(): number {
    return this.range === "off" || this.mode === "off" ? 0 : this.#percent;
  }

  /** In watts. */
  powerAt(percent: number, range = this.range): number {
    return heaterPower(this.output, this.heater, range, percent, this.stage.heaterResistance);
  }

  /** Puts the loop and its stage in the steady state of `target`, for a sensor with this error. */
  settle(sensorError: number, time: number): void {
    const perPercent = this.powerAt(1);
    const needed =
      perPercent > 0 ? this.stage.holdingPower(this.target - sensorError) / perPercent : 0;
    // Without the integral term, it takes a standing error to drive the heater.
    const loopGain = (this.pid.p * perPercent) / this.stage.conductance;
    this.#percent = clampPercent(this.pid.i > 0 ? needed : (needed * loopGain) / (1 + loopGain));
    this.#integral = this.pid.i > 0 ? this.#percent - this.manualOutput : 0;
    this.#setPoint = this.target;
    this.#lastError = Number.NaN;
    this.stage.settle(this.powerAt(this.#percent), time);
  }

  /** Whether the loop is holding this input to its set-point. */
  regulates(input: Input): boolean {
    return this.mode === "closed-loop" && this.range !== "off" && this.input === input;
  }

  /** Puts an ideal stage where its sensor reads the set-point, whatever power that would take. */
  hold(sensorError: number): void {
    const temperature = Math.max(this.setPoint - sensorError, 0);
    const perPercent = this.powerAt(1);
    this.#percent =
      perPercent > 0 ? clampPercent(this.stage.holdingPower(temperature) / perPercent) : 0;
    this.stage.hold(temperature);
  }

  /** One update of the output. `reading` is undefined where the loop has no sensor. */
  update(reading: number | undefined, seconds: number): void {
    const left = this.target - this.setPoint;
    const stride = this.rampRate * seconds;
    this.#setPoint =
      Math.abs(left) <= stride ? this.target : this.setPoint + Math.sign(left) * stride;
    if (this.mode === "closed-loop" && this.range !== "off" && reading !== undefined) {
      this.#percent = this.#control(this.#setPoint - reading, seconds);
      return;
    }
    this.#percent = this.mode === "open-loop" ? clampPercent(this.manualOutput) : 0;
    this.#integral = 0;
    this.#lastError = Number.NaN;
  }

  /** P·(e + ∫e·dt/Ti + Td·de/dt) + manual, with Ti = 1000/I seconds and Td = (D/100)·Ti/4. */
  #control(error: number, seconds: number): number {
    const { p, i, d } = this.pid;
    const derivativeTime = i > 0 ? (d / 100) * (1000 / i / 4) : 0;
    const slope = (error - this.#lastError) / seconds || 0;
    const direct = p * (error + derivativeTime * slope) + this.manualOutput;
    const integral = this.#integral + (p * error * seconds * i) / 1000;
    const windsUp = error > 0 ? direct + integral > 100 : direct + integral < 0;
    if (!windsUp) this.#integral = integral;
    this.#lastError = error;
    return clampPercent(direct + integral);
  }
}
