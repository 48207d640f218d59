import type { Drawn } from "../../numeric/distribution.js";
import type { ColdHeadSettings, StageSettings } from "../types.js";

export type ColdHead = Required<Drawn<ColdHeadSettings>>;

/** A heated mass on a link to the cold head: C·dT/dt = P − G·(T − Thead − swing·sin ωt). */
export class Stage {
  readonly heaterResistance: number;
  readonly conductance: number;
  readonly #timeConstant: number;
  readonly #head: ColdHead;
  /** The amplitude and the lag with which the stage follows the cold head's swing. */
  readonly #swing: number;
  readonly #lag: number;
  /** The temperature is the sum of these: the steady answer to the swing, and all the rest. */
  #ripple = 0;
  #level = 0;
  /** exp(−step/τ), kept since every step is as long as the last. */
  #decay = { seconds: 0, factor: 1 };

  constructor(
    { heatCapacity, conductance, heaterResistance = 25 }: Drawn<StageSettings>,
    head: ColdHead,
  ) {
    this.heaterResistance = heaterResistance;
    this.conductance = conductance;
    this.#timeConstant = heatCapacity / conductance;
    this.#head = head;
    this.#lag = Math.atan((2 * Math.PI * this.#timeConstant) / head.period);
    this.#swing = head.swing * Math.cos(this.#lag);
    this.settle(0, 0);
  }

  /** The real temperature. It starts at the cold head's. */
  get temperature(): number {
    return this.#level + this.#ripple;
  }

  /** The heater power that keeps the stage at this temperature; negative below the cold head. */
  holdingPower(temperature: number): number {
    return this.conductance * (temperature - this.#head.temperature);
  }

  /** Puts the stage where this power leaves it in the end, as seen at `time`. */
  settle(power: number, time: number): void {
    this.#level = this.#head.temperature + power / this.conductance;
    this.#ripple = this.#swing * Math.sin((2 * Math.PI * time) / this.#head.period - this.#lag);
  }

  /** Pins an ideal stage to this temperature. */
  hold(temperature: number): void {
    this.#level = temperature;
    this.#ripple = 0;
  }

  /** Solves the equation exactly for a constant power, so a step of any size is stable. */
  heat(power: number, from: number, seconds: number): void {
    if (seconds !== this.#decay.seconds) {
      this.#decay = { seconds, factor: Math.exp(-seconds / this.#timeConstant) };
    }
    const before = this.#level;
    this.settle(power, from + seconds);
    this.#level += (before - this.#level) * this.#decay.factor;
  }
}
