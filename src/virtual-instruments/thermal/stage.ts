import type { Drawn } from "../../numeric/distribution.js";
import type { ColdHeadSettings, StageSettings } from "../types.js";

export type ColdHead = Required<Drawn<ColdHeadSettings>>;

/** A heated mass on a link to the cold head: C·dT/dt = P − G·(T − Thead − swing·sin ωt). */
export class Stage {
  /** The real temperature. It starts at the cold head's. */
  temperature: number;
  readonly heaterResistance: number;
  readonly conductance: number;
  readonly #timeConstant: number;
  readonly #head: ColdHead;
  /** The amplitude and the lag with which the stage follows the cold head's swing. */
  readonly #swing: number;
  readonly #lag: number;

  constructor(
    { heatCapacity, conductance, heaterResistance = 25 }: Drawn<StageSettings>,
    head: ColdHead,
  ) {
    this.temperature = head.temperature;
    this.heaterResistance = heaterResistance;
    this.conductance = conductance;
    this.#timeConstant = heatCapacity / conductance;
    this.#head = head;
    this.#lag = Math.atan((2 * Math.PI * this.#timeConstant) / head.period);
    this.#swing = head.swing * Math.cos(this.#lag);
  }

  /** The heater power that keeps the stage at this temperature; negative below the cold head. */
  holdingPower(temperature: number): number {
    return this.conductance * (temperature - this.#head.temperature);
  }

  /** Puts the stage where this power leaves it in the end, as seen at `time`. */
  settle(power: number, time: number): void {
    this.temperature = this.#steady(power, time);
  }

  /** Solves the equation exactly for a constant power, so a step of any size is stable. */
  heat(power: number, from: number, seconds: number): void {
    const transient = this.temperature - this.#steady(power, from);
    this.temperature =
      this.#steady(power, from + seconds) + transient * Math.exp(-seconds / this.#timeConstant);
  }

  #steady(power: number, time: number): number {
    const { temperature, period } = this.#head;
    const swing = this.#swing * Math.sin((2 * Math.PI * time) / period - this.#lag);
    return temperature + power / this.conductance + swing;
  }
}
