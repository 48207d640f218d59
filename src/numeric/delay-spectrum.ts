import FFT from "fft.js";
import { median } from "./median.js";
import { memoize } from "./memoize.js";

/** How large a ripple, amplitude·cos(2π·f·delay + phase), the data hold at each delay. */
export interface DelaySpectrum {
  /** In seconds: `amplitudes[k]` is at k·step. A peak is about 4/span wide at its foot. */
  readonly step: number;
  /** From no delay up to the longest that the grid's usual step resolves. */
  readonly amplitudes: Float64Array;
}

export interface Ripple {
  /** In seconds: one over the ripple's period. */
  readonly delay: number;
  /** Half of its peak-to-peak size. */
  readonly amplitude: number;
  /** The spectrum's median. White noise alone seldom has a peak of over 5 times as much. */
  readonly floor: number;
}

/** Keeps the cost linear on a grid that has a few very fine steps. */
const MAX_CELLS_PER_POINT = 4;

const fftOfSize = memoize((size: number) => new FFT(size));

/** The spectrum of real data on any rising grid, minus its mean and under a Hann window. */
export function delaySpectrum(frequencies: Float64Array, values: Float64Array): DelaySpectrum {
  const points = frequencies.length;
  if (points < 3) return { step: 0, amplitudes: new Float64Array(1) };
  const steps = frequencies.subarray(1).map((frequency, index) => frequency - frequencies[index]);
  const span = frequencies[points - 1] - frequencies[0];
  const cells = Math.min(Math.round(span / median(steps)), MAX_CELLS_PER_POINT * points);
  const size = 2 ** Math.ceil(Math.log2(2 * cells + 4));

  const weights = windowWeights(frequencies, steps);
  const mean = weights.reduce((sum, weight, index) => sum + weight * values[index], 0);
  const even = new Float64Array(size);
  for (let index = 0; index < points; index++) {
    const position = (cells * (frequencies[index] - frequencies[0])) / span;
    const cell = Math.floor(position);
    const value = weights[index] * (values[index] - mean);
    even[cell] += (cell + 1 - position) * value;
    even[cell + 1] += (position - cell) * value;
  }

  const transform = new Float64Array(2 * size);
  fftOfSize(size).realTransform(transform, even);
  const amplitudes = new Float64Array(size / 2 + 1).map(
    (_, bin) => 2 * Math.sqrt(transform[2 * bin] ** 2 + transform[2 * bin + 1] ** 2),
  );
  return { step: cells / span / size, amplitudes };
}

/** They add up to 1. A point stands for the smaller step beside it, so a gap weighs nothing. */
function windowWeights(frequencies: Float64Array, steps: Float64Array): Float64Array {
  const span = frequencies[frequencies.length - 1] - frequencies[0];
  const weights = frequencies.map((frequency, index) => {
    const width = Math.min(steps[index - 1] ?? Infinity, steps[index] ?? Infinity);
    return width * Math.sin((Math.PI * (frequency - frequencies[0])) / span) ** 2;
  });
  const total = weights.reduce((sum, weight) => sum + weight, 0);
  return weights.map((weight) => weight / total);
}

/** The highest peak between two delays. Where there is none, its amplitude is 0. */
export function strongestRipple(
  { step, amplitudes }: DelaySpectrum,
  shortest = 0,
  longest = Infinity,
): Ripple {
  const floor = median(amplitudes);
  let best = { delay: 0, amplitude: 0, floor };
  for (let bin = 1; bin < amplitudes.length; bin++) {
    if (bin * step < shortest || bin * step > longest) continue;
    // The spectrum is mirrored about its last bin.
    const below = amplitudes[bin - 1];
    const at = amplitudes[bin];
    const above = amplitudes[bin + 1] ?? below;
    if (at <= below || at < above) continue;
    const shift = (above - below) / (2 * (2 * at - below - above));
    const amplitude = at + ((above - below) * shift) / 4;
    if (amplitude > best.amplitude) best = { delay: (bin + shift) * step, amplitude, floor };
  }
  return best;
}
