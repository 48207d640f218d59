import { InputError } from "../errors.js";
import type { ComplexArray } from "../numeric/complex-array.js";
import { indexRange } from "../numeric/index-range.js";
import type { Measurement, Source } from "../rf/measurement.js";
import { describeRange, resampleReflection } from "../rf/resample.js";
import { type AlignedAmplifier, alignAmplifier } from "./align-amplifier.js";
import { sharedRange } from "./shared-range.js";
import type { Band, ExtractOptions } from "./types.js";

/** One source's readings in the range that all files share, and all else at their frequencies. */
export interface AlignedSource extends AlignedAmplifier {
  readonly name: string;
  /** Its physical temperature, in kelvin. */
  readonly temperature: number;
  /** The index in the source's noise trace of the first reading here. */
  readonly offset: number;
  readonly frequencies: Float64Array;
  /** The readings, in the unit of the noise trace. */
  readonly power: Float64Array;
  /** Γ. */
  readonly reflection: ComplexArray;
  /** Rising indices into these arrays of the readings that `exclude` leaves out. */
  readonly excluded: readonly number[];
}

/** Puts a source on its noise trace's grid. What is on that grid already is not copied. */
export function alignSource(
  measurement: Measurement,
  { name, temperature, noise, reflection }: Source,
  { exclude = [] }: ExtractOptions = {},
): AlignedSource {
  const { start, stop } = sharedRange(measurement);
  const { from, to } = indexRange(noise.frequencies, start, stop);
  if (from === to) {
    throw new InputError(
      `the noise of ${name} has no reading from ${describeRange(Float64Array.of(start, stop))}, the range that all files share; measure all over the same range`,
      { file: noise.file },
    );
  }
  const cut = (values: Float64Array): Float64Array =>
    to - from === values.length ? values : values.subarray(from, to);
  const frequencies = cut(noise.frequencies);
  const { s11, matched } = alignAmplifier(measurement, frequencies);
  return {
    name,
    temperature,
    offset: from,
    frequencies,
    power: cut(noise.power),
    reflection: resampleReflection(reflection, frequencies),
    s11,
    matched,
    excluded: indicesWithin(frequencies, exclude),
  };
}

/** Rising indices of the frequencies that lie in any of the bands. */
export function indicesWithin(frequencies: Float64Array, bands: readonly Band[]): number[] {
  const indices: number[] = [];
  let next = 0;
  for (const { start, stop } of [...bands].sort((a, b) => a.start - b.start)) {
    const { from, to } = indexRange(frequencies, start, stop);
    for (next = Math.max(next, from); next < to; next++) indices.push(next);
  }
  return indices;
}
