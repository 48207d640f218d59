import { polar } from "../numeric/complex.js";
import { powerFromDb } from "../numeric/decibel.js";
import {
  type Drawn,
  distributionsIn,
  draw,
  drawAll,
  type Uncertain,
} from "../numeric/distribution.js";
import { createRandom, type Random } from "../numeric/random.js";
import type { Scenario } from "./scenario.js";
import { type Junction, SEAMLESS, step } from "./termination.js";

/** Everything random in one trial. Each error has a stream of its own, named by its label. */
export class TrialDraws {
  constructor(
    readonly scenario: Scenario,
    readonly trial: number,
  ) {}

  stream(...labels: readonly (string | number)[]): Random {
    return createRandom(this.scenario.seed, this.trial, ...labels);
  }

  /** `data` with its distributions drawn. A branch that has none stays the same object. */
  settings<T>(data: T): Drawn<T> {
    return drawAll(data, (found) => draw(found, this.stream(found.key)));
  }

  /** The gain in this cooldown over that in the matched load's, as a power ratio. */
  gainDrift(cooldown: string): number {
    const { gainDrift = 0 } = this.scenario.bench;
    return powerFromDb(this.#anew(gainDrift, "gain-drift", cooldown));
  }

  /** The connection that is made for this cooldown. */
  connection(cooldown: string): Junction {
    return this.#step(this.scenario.bench.connectorRepeatability, "connector", cooldown);
  }

  /** The contact that the switch makes when it is thrown to this source. */
  switchContact(source: string): Junction {
    return this.#step(this.scenario.bench.switch?.repeatability, "switch", source);
  }

  #step(size: Uncertain | undefined, kind: string, label: string): Junction {
    if (!size) return SEAMLESS;
    const phase = 2 * Math.PI * this.stream(`${kind}-phase`, label).uniform();
    return step(polar(this.#anew(size, `${kind}-size`, label), phase));
  }

  #anew(quantity: Uncertain, label: string, cooldown: string): number {
    return typeof quantity === "number" ? quantity : draw(quantity, this.stream(label, cooldown));
  }
}

/** Draws `data` for any trial, without walking through it where it holds no distribution. */
export function prepareDrawing<T>(data: T): (draws: TrialDraws) => Drawn<T> {
  if (distributionsIn(data).length === 0) return () => data as Drawn<T>;
  return (draws) => draws.settings(data);
}
