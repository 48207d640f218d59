import type { Drawn } from "../../../numeric/distribution.js";
import type { LiveBench, Snapshot } from "../../live/live-bench.js";
import type { Drive, Grid, LiveSweep } from "../../live/sweep.js";
import type { RawErrorSettings, ReceiverSettings, Sweep, VnaSettings } from "../../scenario.js";
import type { Bounds } from "../parameters.js";

export const MAX_POINTS = 100_001;
/** Drivers of the four-port model ask for the power of all four. */
export const SOURCE_PORTS = 4;
/** The factory's bandwidths, in hertz. The scenario's `trace-noise` holds at the first. */
const IF_BANDWIDTH = 100e3;
const NOISE_BANDWIDTH = 4e6;
/** No real port is perfect, so `--strict` uses these where the scenario gives no error terms. */
const TYPICAL_RAW_ERRORS: Drawn<RawErrorSettings> = {
  directivity: 0.1,
  sourceMatch: 0.126,
  tracking: -2,
  delay: 6e-9,
};

/** What a new channel starts with. */
export interface ChannelPreset extends Sweep {
  readonly noiseBandwidth: number;
  readonly noiseAverages: number;
}

/** The N5247A's range, or its noise receiver's, widened where the scenario's sweep goes further. */
export function frequencyBounds({ scenario: { sweep } }: LiveBench, forNoise: boolean): Bounds {
  return [Math.min(10e6, sweep.start), Math.max(forNoise ? 50e9 : 67e9, sweep.stop)];
}

/** It is also the stimulus of the one cal set. */
export function scenarioPreset({ scenario: { sweep }, settings }: LiveBench): ChannelPreset {
  return {
    ...sweep,
    points: Math.min(sweep.points, MAX_POINTS),
    noiseBandwidth: settings.receiver?.bandwidth ?? NOISE_BANDWIDTH,
    noiseAverages: settings.receiver?.averages ?? 1,
  };
}

/** The sweep is kept inside the amplifier's files, so that it gives data. */
export function factoryPreset(bench: LiveBench): ChannelPreset {
  const [min, max] = frequencyBounds(bench, false);
  const [lowest, highest] = bench.amplifier.band;
  return {
    start: Math.max(min, lowest),
    stop: Math.min(max, highest),
    points: 201,
    noiseBandwidth: NOISE_BANDWIDTH,
    noiseAverages: 1,
  };
}

/** One port's source, in dBm. `start` and `stop` are those of a power sweep. */
export interface SourcePort {
  level: number;
  start: number;
  stop: number;
  mode: "AUTO" | "ON" | "OFF";
}

const presetSource = (): SourcePort => ({ level: -5, start: -10, stop: 0, mode: "AUTO" });

/** One channel's settings, and the state of the bench at its last sweep. */
export class Channel {
  start: number;
  stop: number;
  points: number;
  cwFrequency: number;
  type: "LINear" | "LOGarithmic" | "CW" | "POWer" = "LINear";
  mode: "HOLD" | "CONTinuous" | "SINGle" | "GROups" = "CONTinuous";
  ifBandwidth = IF_BANDWIDTH;
  /** The sweep time that the client asked for; 0 is as fast as can be. */
  minSweepTime = 0;
  averaging = false;
  averages = 1;
  noiseBandwidth: number;
  noiseAveraging: boolean;
  noiseAverages: number;
  noiseGain = 30;
  /** As they are read back. Only `--strict` couples them. */
  readonly ports: readonly SourcePort[] = Array.from({ length: SOURCE_PORTS }, presetSource);
  portsCoupled = true;
  /** What port 1 of a real analyser would send. */
  readonly source = presetSource();
  hasCalSet = false;
  /** Whether the correction would be on in a real analyser. */
  calibrated = false;
  /** Without `--strict` every sweep is calibrated, and only this switch counts. */
  correctionWanted = true;
  /** Settings that are read back but change no reading, by header. */
  readonly kept = new Map<string, unknown>();

  readonly #bench: LiveBench;
  #atTrigger: { readonly snapshot: Snapshot; readonly drive: Drive };

  /** `isOutputOn` tells of the RF switch that all channels share. */
  constructor(
    readonly number: number,
    bench: LiveBench,
    preset: ChannelPreset,
    readonly isOutputOn: () => boolean,
  ) {
    this.#bench = bench;
    this.start = preset.start;
    this.stop = preset.stop;
    this.points = preset.points;
    this.cwFrequency = preset.start;
    this.noiseBandwidth = preset.noiseBandwidth;
    this.noiseAverages = preset.noiseAverages;
    this.noiseAveraging = preset.noiseAverages > 1;
    this.#atTrigger = { snapshot: bench.snapshot(), drive: this.#drive() };
  }

  get grid(): Grid {
    const { type, points, cwFrequency } = this;
    const isSwept = type === "LINear" || type === "LOGarithmic";
    const [start, stop] = isSwept ? [this.start, this.stop] : [cwFrequency, cwFrequency];
    return { start, stop, points, logarithmic: type === "LOGarithmic" };
  }

  get correction(): boolean {
    return this.#bench.strict ? this.calibrated : this.correctionWanted;
  }

  /** A cal set is interpolated, and never extrapolated. */
  get isInsideCalSet(): boolean {
    const [{ start, stop }, { sweep }] = [this.grid, this.#bench.scenario];
    return start >= sweep.start && stop <= sweep.stop;
  }

  /** Sets both ends of the sweep, each as near as `bounds` allow. */
  setBand(start: number, stop: number, [min, max]: Bounds): void {
    this.start = Math.min(Math.max(start, min), max);
    this.stop = Math.min(Math.max(stop, min), max);
    this.calibrated &&= this.isInsideCalSet;
  }

  /** A sweep takes no time, and has all its averages at once. */
  trigger(): void {
    this.#atTrigger = { snapshot: this.#bench.snapshot(), drive: this.#drive() };
    if (this.mode !== "CONTinuous") this.mode = "HOLD";
  }

  /** The last sweep, as the present settings show it. */
  get lastSweep(): LiveSweep {
    const { number, grid, correction, calibrated } = this;
    const sweeps = this.averaging ? this.averages : 1;
    return {
      ...this.#atTrigger,
      bench: this.#bench,
      channel: number,
      grid,
      correction,
      calibrated,
      vna: this.#vna(sweeps),
      receiver: this.#receiver(sweeps),
    };
  }

  #drive(): Drive {
    const { level, start, stop, mode } = this.source;
    const power = this.type === "POWer" ? ([start, stop] as const) : ([level, level] as const);
    const isOn = mode !== "OFF" && this.isOutputOn();
    return { power: isOn ? power : undefined, noiseGain: this.noiseGain };
  }

  #vna(sweeps: number): Drawn<VnaSettings> {
    const { vna = {} } = this.#bench.settings;
    const showsRawErrors = this.#bench.strict && !this.calibrated;
    return {
      ...vna,
      errorTerms: vna.errorTerms ?? (showsRawErrors ? TYPICAL_RAW_ERRORS : undefined),
      traceNoise: (vna.traceNoise ?? 0) * Math.sqrt(this.ifBandwidth / IF_BANDWIDTH / sweeps),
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
