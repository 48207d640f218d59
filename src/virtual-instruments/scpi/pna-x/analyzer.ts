import type { LiveBench } from "../../live/live-bench.js";
import type { LiveSweep } from "../../live/sweep.js";
import type { Call } from "../command.js";
import { type Bounds, suffix } from "../parameters.js";
import type { ScpiError } from "../status.js";
import {
  Channel,
  type ChannelPreset,
  factoryPreset,
  frequencyBounds,
  scenarioPreset,
} from "./channel.js";
import { isNoise, TraceList, traceParameter } from "./traces.js";
import type { Transfer } from "./values.js";

export const MAX_CHANNELS = 200;

/** The channel that a header's first suffix names. */
export const channelNumber = (call: Call): number => suffix(call, 0, MAX_CHANNELS);

/** The PNA-X's front panel, which all its clients share. */
export class Analyzer {
  readonly transfer: Transfer = { bits: 0, byteOrder: "NORMal" };
  /** A channel is made when a command first names it. */
  readonly channels = new Map<number, Channel>();
  readonly traces = new TraceList();
  readonly windows = new Set<number>();
  /** Settings that are read back but change no reading, by header. */
  readonly kept = new Map<string, unknown>();
  snpFormat: "MA" | "DB" | "RI" | "AUTO" = "AUTO";
  triggerSource: "IMMediate" | "MANual" | "EXTernal" = "IMMediate";
  triggerScope: "ALL" | "CURRent" = "ALL";
  /** The RF switch of all channels. */
  output = true;
  #preset: ChannelPreset;

  constructor(readonly bench: LiveBench) {
    this.#preset = bench.strict ? factoryPreset(bench) : scenarioPreset(bench);
    this.preset(this.#preset);
  }

  /** Leaves no trace and no window. */
  clear(preset: ChannelPreset): void {
    this.#preset = preset;
    for (const each of [this.channels, this.windows, this.kept]) each.clear();
    this.traces.remove(() => true);
    this.snpFormat = "AUTO";
    this.triggerSource = "IMMediate";
    this.triggerScope = "ALL";
    this.output = true;
  }

  /** Leaves one trace of S11. */
  preset(preset: ChannelPreset): void {
    this.clear(preset);
    const trace = this.traces.add(1, "CH1_S11_1", traceParameter("S11"), "Standard");
    trace.shown = { window: 1, slot: 1 };
    this.traces.select(trace);
    this.windows.add(1);
    this.channel(1);
  }

  channel(number: number): Channel {
    const channel =
      this.channels.get(number) ?? new Channel(number, this.bench, this.#preset, () => this.output);
    this.channels.set(number, channel);
    return channel;
  }

  readonly channelOf = (call: Call): Channel => this.channel(channelNumber(call));

  frequencyBounds(channel: number): Bounds {
    const forNoise = this.traces.inChannel(channel).some(({ parameter }) => isNoise(parameter));
    return frequencyBounds(this.bench, forNoise);
  }

  /** Lists what a real analyser refuses, and under `--strict` refuses it too. */
  refuse(error: ScpiError, text: string): void {
    this.bench.mistakes.note({ key: text, text });
    if (this.bench.strict) throw error;
  }

  /** Sweeps a channel that is waiting for nothing but the internal trigger. */
  triggerInternally(channel: Channel): void {
    if (this.triggerSource === "IMMediate" && channel.mode !== "HOLD") channel.trigger();
  }

  /** A channel that runs free has always just swept. */
  latestSweep(number: number): LiveSweep {
    const channel = this.channel(number);
    this.triggerInternally(channel);
    return channel.lastSweep;
  }
}
