import { formatSi } from "../../numeric/format-si.js";
import type { LakeShore336, StageName } from "../thermal/lake-shore-336.js";

/** In kelvin, and as a fraction for stages far below 10 K. A load's error goes one for one into Ta. */
const SETTLED_WITHIN = { kelvin: 0.03, fraction: 0.005 };
const STAGES: readonly StageName[] = ["amplifier", "load"];

/** Something that would have gone wrong on hardware. */
export interface Mistake {
  /** Of the mistakes that share a key, only the largest is listed. */
  readonly key: string;
  readonly size?: number;
  /** What happened, and the way out. */
  readonly text: string;
}

/** What the clients have done with a heater, as against how the lenient bench started it. */
interface HeaterUse {
  /** It has a set-point or a manual output, sent since it was last switched off. */
  wanted: boolean;
  on: boolean;
  everOn: boolean;
}

const kelvin = (value: number): string => formatSi(value, "K");

/** The list that `serve` ends with. It is kept in the same way with and without `--strict`. */
export class Mistakes {
  readonly #controller: LakeShore336;
  readonly #noted = new Map<string, Mistake>();
  readonly #heaters: Record<StageName, HeaterUse> = {
    amplifier: { wanted: false, on: false, everOn: false },
    load: { wanted: false, on: false, everOn: false },
  };

  constructor(controller: LakeShore336) {
    this.#controller = controller;
  }

  note(mistake: Mistake | undefined): void {
    if (!mistake) return;
    const earlier = this.#noted.get(mistake.key);
    if (!earlier || (mistake.size ?? 0) > (earlier.size ?? 0))
      this.#noted.set(mistake.key, mistake);
  }

  wantHeat(stage: StageName): void {
    this.#heaters[stage].wanted = true;
  }

  switchHeater(stage: StageName, on: boolean): void {
    const use = this.#heaters[stage];
    use.on = on;
    use.everOn ||= on;
    use.wanted &&= on;
  }

  /** What would be wrong with a reading that depends on this stage, if it were taken now. */
  ofStage(stage: StageName): Mistake | undefined {
    const { on } = this.#heaters[stage];
    const isOff = !on || this.#controller[stage].range === "off";
    return (isOff ? this.#unheated(stage) : undefined) ?? this.#unsettled(stage);
  }

  /** All that was noted, and what is wrong with the heaters if the run ends now. */
  list(): string[] {
    const neverOn = STAGES.filter((stage) => !this.#heaters[stage].everOn)
      .map((stage) => this.#unheated(stage))
      .filter((mistake) => mistake && !this.#noted.has(mistake.key));
    const leftOn = STAGES.map((stage) => this.#leftOn(stage));
    return [...this.#noted.values(), ...neverOn, ...leftOn].flatMap((each) => each?.text ?? []);
  }

  #unheated(stage: StageName): Mistake | undefined {
    const loop = this.#controller[stage];
    const needsHeat = loop.target > loop.stage.levelAt(0) || loop.manualOutput > 0;
    if (!this.#heaters[stage].wanted || !needsHeat) return undefined;
    return {
      key: `unheated ${stage}`,
      text: `The ${stage}'s heater was off while its set-point was ${kelvin(loop.target)}. Send RANGE ${loop.output},1 (or 2 or 3), and check that no TLIMIT has tripped.`,
    };
  }

  #unsettled(stage: StageName): Mistake | undefined {
    const { level, destination } = this.#controller.settling(stage);
    const size = Math.abs(level - destination);
    if (size <= Math.min(SETTLED_WITHIN.kelvin, SETTLED_WITHIN.fraction * destination)) {
      return undefined;
    }
    return {
      key: `unsettled ${stage}`,
      size,
      text: `A trace was taken before the ${stage} had settled: it was at ${kelvin(level)}, on its way to ${kelvin(destination)}. Wait until KRDG? ${stage === "load" ? "B" : "A"} is steady there; if it never is, raise the heater's range.`,
    };
  }

  #leftOn(stage: StageName): Mistake | undefined {
    const { wanted, on } = this.#heaters[stage];
    const { range, mode, output, target } = this.#controller[stage];
    if (!(wanted || on) || range === "off" || mode === "off") return undefined;
    const state = mode === "closed-loop" ? `at ${kelvin(target)}` : "in open loop";
    return {
      key: `left on ${stage}`,
      text: `The ${stage}'s heater was left on, ${state}. Send RANGE ${output},0 however the script ends.`,
    };
  }
}
