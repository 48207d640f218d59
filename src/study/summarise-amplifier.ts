import { abs } from "../numeric/complex.js";
import { amplitudeToDb } from "../numeric/decibel.js";
import { sMatrixAt } from "../rf/network.js";
import { parametersFromWaves } from "../rf/noise-parameters.js";
import { type Amplifier, isPhysical, noiseWavesAt } from "../rf/noise-waves.js";
import { stability } from "../rf/stability.js";

export interface Extremes {
  readonly min: number;
  readonly max: number;
}

/** An amplifier's figures over its band, in dB and kelvin. */
export interface AmplifierSummary {
  readonly gainDb: Extremes;
  readonly s11Db: Extremes;
  readonly s12Db: Extremes;
  readonly ta: Extremes;
  readonly tb: Extremes;
  readonly tc: Extremes;
  readonly tmin: Extremes;
  readonly k: Extremes;
  readonly mu: Extremes;
  /** The frequencies at which μ < 1, where there are any. */
  readonly conditionallyStable?: Extremes;
  /** The frequencies at which no two-port could have this noise, where there are any. */
  readonly unphysical?: Extremes;
}

/** A lossless network has μ = 1 and no noise, give or take this much rounding. */
const ROUNDING = 1e-9;

export function summariseAmplifier(amplifier: Amplifier): AmplifierSummary {
  const { frequencies, waves } = amplifier;
  const extremes = (valueAt: (index: number) => number | undefined): Extremes => {
    let [min, max] = [Infinity, -Infinity];
    frequencies.forEach((_, index) => {
      const value = valueAt(index) ?? Number.NaN;
      if (value < min) min = value;
      if (value > max) max = value;
    });
    return { min, max };
  };
  const where = (holds: (index: number) => boolean): Extremes | undefined => {
    const band = extremes((index) => (holds(index) ? frequencies[index] : undefined));
    return band.min <= band.max ? band : undefined;
  };
  const inDb = (name: "s11" | "s21" | "s12"): Extremes =>
    extremes((index) => amplitudeToDb(abs(sMatrixAt(amplifier, index)[name])));
  const mu = (index: number): number => stability(sMatrixAt(amplifier, index)).mu;
  return {
    gainDb: inDb("s21"),
    s11Db: inDb("s11"),
    s12Db: inDb("s12"),
    ta: extremes((index) => waves.ta[index]),
    tb: extremes((index) => waves.tb[index]),
    tc: extremes((index) => abs(noiseWavesAt(waves, index).correlation)),
    tmin: extremes((index) => parametersFromWaves(noiseWavesAt(waves, index))?.tmin),
    k: extremes((index) => stability(sMatrixAt(amplifier, index)).k),
    mu: extremes(mu),
    conditionallyStable: where((index) => mu(index) < 1 - ROUNDING),
    unphysical: where((index) => {
      const { ta, tb, correlation } = noiseWavesAt(waves, index);
      return !isPhysical({ ta: ta + ROUNDING, tb: tb + ROUNDING, correlation });
    }),
  };
}
