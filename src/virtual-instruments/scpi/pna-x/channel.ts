import type { Drawn } from "../../../numeric/distribution.js";
import type { Grid } from "../../live/grid.js";
import type { LiveBench, Snapshot } from "../../live/live-bench.js";
import type { LiveSweep } from "../../live/sweep-in-stretches.js";
import type { ReceiverSettings } from "../../types.js";
import type { Bounds } from "../parameters.js";
import { type ChannelPreset, IF_BANDWIDTH, NOISE_BANDWIDTH } from "./presets.js";

/** One channel's sweep settings, and the state of the bench at its last sweep. */
export class Channel {
  start: number;
  stop: number;
  points: number;
  cwFrequency: number;
  type: "LINear" | "LOGarithmic" | "CW" | "POWer" = "LINear";
  mode: "HOLD" | "CONTinuous" | "SINGle" | "GROups" = "CONTinuous";
  ifBandwidth = IF_BANDWIDTH;
  /** The sweep time that the client asked for; 0 is as fast as can be. */
  leastSweepTime = 0;
  averaging = false;
  averages = 1;
  noiseBandwidth: number;
  noiseAveraging: boolean;
  noiseAverages: number;
  correction = true;
  /** Settings that are read back but change no reading, by header. */
  readonly kept = new Map<string, unknown>();

  readonly #bench: LiveBench;
  #snapshot: Snapshot;

  constructor(bench: LiveBench, preset: ChannelPreset) {
    this.#bench = bench;
    this.#snapshot = bench.snapshot();
    this.start = preset.start;
    this.stop = preset.stop;
    this.points = preset.points;
    this.cwFrequency = preset.start;
    this.noiseBandwidth = preset.noiseBandwidth;
    this.noiseAverages = preset.noiseAverages;
    this.noiseAveraging = preset.noiseAverages > 1;
  }

  get grid(): Grid {
    const { type, points, cwFrequency } = this;
    const isSwept = type === "LINear" || type === "LOGarithmic";
    const [start, stop] = isSwept ? [this.start, this.stop] : [cwFrequency, cwFrequency];
    return { start, stop, points, logarithmic: type === "LOGarithmic" };
  }

  /** Sets both ends of the sweep, each as near as `bounds` allow. */
  setBand(start: number, stop: number, [least, most]: Bounds): void {
    this.start = Math.min(Math.max(start, least), most);
    this.stop = Math.min(Math.max(stop, least), most);
  }

  /** A sweep takes no time, and has all its averages at once. */
  trigger(): void {
    this.#snapshot = this.#bench.snapshot();
    if (this.mode !== "CONTinuous") this.mode = "HOLD";
  }

  /** The last sweep, as the present settings show it. */
  get lastSweep(): LiveSweep {
    const { grid, correction } = this;
    const sweeps = this.averaging ? this.averages : 1;
    const { vna = {} } = this.#bench.settings;
    const traceNoise = (vna.traceNoise ?? 0) * Math.sqrt(this.ifBandwidth / IF_BANDWIDTH / sweeps);
    return {
      bench: this.#bench,
      snapshot: this.#snapshot,
      grid,
      correction,
      vna: { ...vna, traceNoise },
      receiver: this.#receiver(sweeps),
    };
  }

  #receiver(sweeps: number): Drawn<ReceiverSettings> {
    const { receiver = {} } = this.#bench.settings;
    const { jitter = 0, bandwidth, integrationTime } = receiver;
    // Without an integration time, `jitter` stands for the radiometer's, and so falls as 1/√B.
    const widening = integrationTime ? 1 : this.noiseBandwidth / (bandwidth ?? NOISE_BANDWIDTH);
    return {
      ...receiver,
      jitter: jitter / Math.sqrt(widening),
      bandwidth: bandwidth && this.noiseBandwidth,
      averages: sweeps * (this.noiseAveraging ? this.noiseAverages : 1),
    };
  }
}
