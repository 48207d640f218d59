import type { LiveBench } from "../../live/live-bench.js";
import type { Sweep } from "../../types.js";
import type { Bounds } from "../parameters.js";

export const MOST_POINTS = 100_001;
/** The factory's bandwidths, in hertz. The scenario's `trace-noise` holds at the first. */
export const IF_BANDWIDTH = 100e3;
export const NOISE_BANDWIDTH = 4e6;

/** What a new channel starts with. */
export interface ChannelPreset extends Sweep {
  readonly noiseBandwidth: number;
  readonly noiseAverages: number;
}

/** The N5247A's range, or its noise receiver's, widened where the scenario's sweep goes further. */
export function frequencyBounds({ scenario: { sweep } }: LiveBench, forNoise: boolean): Bounds {
  return [Math.min(10e6, sweep.start), Math.max(forNoise ? 50e9 : 67e9, sweep.stop)];
}

export function scenarioPreset({ scenario: { sweep }, settings }: LiveBench): ChannelPreset {
  return {
    ...sweep,
    points: Math.min(sweep.points, MOST_POINTS),
    noiseBandwidth: settings.receiver?.bandwidth ?? NOISE_BANDWIDTH,
    noiseAverages: settings.receiver?.averages ?? 1,
  };
}

/** The sweep is kept inside the amplifier's files, so that it gives data. */
export function factoryPreset(bench: LiveBench): ChannelPreset {
  const [least, most] = frequencyBounds(bench, false);
  const [lowest, highest] = bench.amplifier.band;
  return {
    start: Math.max(least, lowest),
    stop: Math.min(most, highest),
    points: 201,
    noiseBandwidth: NOISE_BANDWIDTH,
    noiseAverages: 1,
  };
}
