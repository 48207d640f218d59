import type { Drawn } from "../../numeric/distribution.js";
import type { ColdHeadSettings, StageSettings } from "../scenario.js";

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
  /** The ripple a quarter of a period later. With it, a step turns the ripple and needs no sine. */
  #ahead = 0;
  /** What a step does, kept since each is as long as the last. */
  #step = { seconds: 0, decay: 1, cos: 1, sin: 0 };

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

  /** The temperature without the cold head's swing. */
  get level(): number {
    return this.#level;
  }

  /** The heater power that keeps the stage at this temperature; negative below the cold head. */
  holdingPower(temperature: number): number {
    return this.conductance * (temperature - this.#head.temperature);
  }

  /** Puts the stage where this power leaves it in the end, as seen at `time`. */
  settle(power: number, time: number): void {
    const phase = (2 * Math.PI * time) / this.#head.period - this.#lag;
    this.#level = this.levelAt(power);
    this.#ripple = this.#swing * Math.sin(phase);
    this.#ahead = this.#swing * Math.cos(phase);
  }

  /** Pins an ideal stage to this temperature. */
  hold(temperature: number): void {
    this.#level = temperature - this.#ripple;
  }

  /** Solves the equation exactly for a constant power, so a step of any size is stable. */
  heat(power: number, seconds: number): void {
    if (seconds !== this.#step.seconds) {
      const phase = (2 * Math.PI * seconds) / this.#head.period;
      const decay = Math.exp(-seconds / this.#timeConstant);
      this.#step = { seconds, decay, cos: Math.cos(phase), sin: Math.sin(phase) };
    }
    const { decay, cos, sin } = this.#step;
    const end = this.levelAt(power);
    const ripple = this.#ripple;
    this.#level = end + (this.#level - end) * decay;
    this.#ripple = ripple * cos + this.#ahead * sin;
    this.#ahead = this.#ahead * cos - ripple * sin;
  }

  /** The mean temperature at which this power leaves the stage in the end. */
  levelAt(power: number): number {
    return this.#head.temperature + power / this.conductance;
  }
}
