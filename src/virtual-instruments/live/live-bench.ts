import { MethodRefusal } from "../../errors.js";
import type { Drawn } from "../../numeric/distribution.js";
import { formatSi } from "../../numeric/format-si.js";
import { findHazard, finelySwept, type Hazard, oscillationOnLine } from "../oscillation.js";
import { sweepFrequencies } from "../sweep-frequencies.js";
import { createController } from "../thermal/create-controller.js";
import type { LakeShore336 } from "../thermal/lake-shore-336.js";
import { thermalRun } from "../thermal/thermal-run.js";
import { TrialDraws } from "../trial-draws.js";
import type { BenchSettings, Line, Scenario } from "../types.js";
import { WarmingAmplifier } from "../warming-amplifier.js";
import { Clock, type ClockOptions } from "./clock.js";
import { type Cooldown, drawHookup, type Hookup } from "./hookup.js";
import { SweptAmplifier } from "./swept-amplifier.js";

/** The search for oscillation models the amplifier on no more points than this. */
const MOST_STABILITY_POINTS = 10_001;

/** The true state of the bench at the instant of one sweep. */
export interface Snapshot {
  /** Labels the sweep's noise. */
  readonly serial: number;
  readonly hookup: Hookup;
  readonly amplifierTemperature: number;
  /** Of the line, or else of the load. */
  readonly sourceTemperature: number;
}

/** The bench of `simulate`, with clients in place of its fixed procedure. */
export class LiveBench {
  readonly draws: TrialDraws;
  readonly settings: Drawn<BenchSettings>;
  readonly amplifier: SweptAmplifier;
  readonly controller: LakeShore336;
  readonly clock: Clock;

  readonly #lines: readonly Drawn<Line>[];
  readonly #hazard: Hazard | undefined;
  /** How often each cooldown has been made. */
  readonly #repeats = new Map<string, number>();
  #hookup: Hookup;
  #sweeps = 0;

  constructor(
    readonly scenario: Scenario,
    clock: ClockOptions,
  ) {
    const { sweep, temperature } = scenario;
    this.draws = new TrialDraws(scenario, 0);
    this.settings = this.draws.settings(scenario.bench);
    this.#lines = this.draws.settings(scenario.lines);

    const design = this.draws.settings(scenario.amplifier);
    this.amplifier = new SweptAmplifier(design, temperature);
    const points = Math.min(sweep.points, MOST_STABILITY_POINTS);
    const inBand = new WarmingAmplifier(
      design,
      sweepFrequencies({ ...sweep, points }),
      temperature,
    );
    const { reflection, delay } = this.settings.receiver ?? {};
    this.#hazard = findHazard(finelySwept(inBand), reflection, delay);

    // Refuses, as `simulate` does, a cryostat that cannot hold the scenario's temperatures.
    thermalRun(this.settings, temperature);
    this.controller = createController(this.settings, temperature);
    this.controller.settle();
    this.clock = new Clock(this.controller, clock);
    this.#hookup = this.#draw({ kind: "amplifier" });
  }

  get hookup(): Hookup {
    return this.#hookup;
  }

  /** Throws MethodRefusal, and changes nothing, where the amplifier would oscillate. */
  connect(cooldown: Cooldown): void {
    this.clock.catchUp();
    if (cooldown.kind === "amplifier on line") this.#requireStable(this.#lines[cooldown.line]);
    this.#hookup = this.#draw(cooldown);
  }

  snapshot(): Snapshot {
    this.clock.catchUp();
    const { amplifier, load } = this.controller;
    const { line } = this.#hookup;
    return {
      serial: this.#sweeps++,
      hookup: this.#hookup,
      amplifierTemperature: amplifier.stage.temperature,
      sourceTemperature: line ? this.#temperatureOf(line) : load.stage.temperature,
    };
  }

  #temperatureOf(line: Drawn<Line>): number {
    return line.temperature ?? this.controller.amplifier.stage.temperature;
  }

  #requireStable(line: Drawn<Line>): void {
    const frequency = oscillationOnLine(this.#hazard, line, this.#temperatureOf(line));
    if (frequency === undefined) return;
    throw new MethodRefusal(
      `the amplifier would oscillate on ${line.name} at ${formatSi(frequency, "Hz")}; use another line`,
    );
  }

  /** A cooldown's first making has the errors of trial 0, its second those of trial 1, and so on. */
  #draw(cooldown: Cooldown): Hookup {
    const key = `${cooldown.kind} ${cooldown.line}`;
    const repeat = this.#repeats.get(key) ?? 0;
    this.#repeats.set(key, repeat + 1);
    return drawHookup(cooldown, this.#lines, new TrialDraws(this.scenario, repeat));
  }
}
