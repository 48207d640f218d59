import { interpolate } from "../numeric/interpolate.js";
import type { NoiseBlock, TwoPort } from "./network.js";
import { wavesFromParameters } from "./noise-parameters.js";
import { type NoiseWaveArrays, noiseWaveArraysOf } from "./noise-waves.js";
import { requireCoverage, resampleComplex } from "./resample.js";

/** The S-parameters on another grid, which must lie inside the network's own. */
export function resampleTwoPort(network: TwoPort, frequencies: Float64Array): TwoPort {
  const from = network.frequencies;
  requireCoverage(from, frequencies, "the S-parameter data", network.file);
  return {
    frequencies,
    s11: resampleComplex(from, network.s11, frequencies),
    s21: resampleComplex(from, network.s21, frequencies),
    s12: resampleComplex(from, network.s12, frequencies),
    s22: resampleComplex(from, network.s22, frequencies),
  };
}

/** Interpolates the correlation matrix, which stays physical between physical points. */
export function resampleNoise(
  noise: NoiseBlock,
  frequencies: Float64Array,
  file?: string,
): NoiseWaveArrays {
  requireCoverage(noise.frequencies, frequencies, "the noise block", file);
  const { ta, tb, correlation } = noiseWaveArraysOf(noise.frequencies.length, (index) =>
    wavesFromParameters(noise.parameters[index]),
  );
  const onGrid = (values: Float64Array): Float64Array =>
    interpolate(noise.frequencies, values, frequencies);
  return {
    ta: onGrid(ta),
    tb: onGrid(tb),
    correlation: { re: onGrid(correlation.re), im: onGrid(correlation.im) },
  };
}
