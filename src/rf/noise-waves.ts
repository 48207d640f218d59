import { InputError } from "../errors.js";
import { abs, abs2, type Complex, mul } from "../numeric/complex.js";
import {
  type ComplexArray,
  complexArray,
  complexAt,
  setComplex,
} from "../numeric/complex-array.js";
import type { TwoPort } from "./network.js";

/** Input noise waves in kelvin (Meys 1978). */
export interface NoiseWaves {
  /** The wave that goes into the amplifier. */
  readonly ta: number;
  /** The wave that goes towards the source. */
  readonly tb: number;
  /** Their correlation, Tc·exp(jφc). */
  readonly correlation: Complex;
}

/** Noise waves at each frequency of a grid. */
export interface NoiseWaveArrays {
  readonly ta: Float64Array;
  readonly tb: Float64Array;
  readonly correlation: ComplexArray;
}

export function noiseWavesAt(waves: NoiseWaveArrays, index: number): NoiseWaves {
  return {
    ta: waves.ta[index],
    tb: waves.tb[index],
    correlation: complexAt(waves.correlation, index),
  };
}

export function noiseWaveArraysOf(
  length: number,
  wavesAt: (index: number) => NoiseWaves,
): NoiseWaveArrays {
  const arrays = {
    ta: new Float64Array(length),
    tb: new Float64Array(length),
    correlation: complexArray(length),
  };
  for (let index = 0; index < length; index++) {
    const { ta, tb, correlation } = wavesAt(index);
    arrays.ta[index] = ta;
    arrays.tb[index] = tb;
    setComplex(arrays.correlation, index, correlation);
  }
  return arrays;
}

/** Tns: the noise that the amplifier adds at its input for a source of this reflection. */
export function inputNoise({ ta, tb, correlation }: NoiseWaves, reflection: Complex): number {
  return ta + abs2(reflection) * tb + 2 * mul(reflection, correlation).re;
}

/** Te: the usual noise temperature. It is infinite for a lossless source, and an active one has none. */
export function noiseTemperature(waves: NoiseWaves, reflection: Complex): number {
  if (abs2(reflection) > 1 + 1e-12) {
    throw new InputError(
      `a source with |Γ| = ${Number(abs(reflection).toPrecision(6))} is active, and has no noise temperature; use inputNoise for Tns`,
    );
  }
  return inputNoise(waves, reflection) / Math.max(1 - abs2(reflection), 0);
}

/** The least and the greatest noise temperature over the phase of a source with this |Γ|. */
export function noiseTemperatureRange(
  { ta, tb, correlation }: NoiseWaves,
  magnitude: number,
): { readonly best: number; readonly worst: number } {
  const mean = ta + magnitude ** 2 * tb;
  const swing = 2 * magnitude * abs(correlation);
  const delivered = 1 - magnitude ** 2;
  return { best: (mean - swing) / delivered, worst: (mean + swing) / delivered };
}

/** Whether any two-port could have these waves: Ta ≥ 0, Tb ≥ 0 and Tc² ≤ Ta·Tb, to rounding. */
export const isPhysical = ({ ta, tb, correlation }: NoiseWaves): boolean =>
  canCorrelate(ta, tb, abs2(correlation));

const canCorrelate = (ta: number, tb: number, tcSquared: number): boolean =>
  ta >= 0 && tb >= 0 && tcSquared <= ta * tb * (1 + 1e-9);

/** The first index from `from` on at which the waves are not physical, or −1. */
export function firstUnphysical({ ta, tb, correlation }: NoiseWaveArrays, from = 0): number {
  const { re, im } = correlation;
  for (let at = from; at < ta.length; at++) {
    if (!canCorrelate(ta[at], tb[at], re[at] * re[at] + im[at] * im[at])) return at;
  }
  return -1;
}

/** An amplifier as it truly is: S-parameters and noise waves on one grid. */
export interface Amplifier extends TwoPort {
  readonly waves: NoiseWaveArrays;
}
