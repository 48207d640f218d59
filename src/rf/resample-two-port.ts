import { toRadians } from "../numeric/angle.js";
import { abs2, arg, conj, mul } from "../numeric/complex.js";
import { formatSi } from "../numeric/format-si.js";
import { interpolate } from "../numeric/interpolate.js";
import type { NoiseBlock, TwoPort } from "./network.js";
import { wavesFromParameters } from "./noise-parameters.js";
import { type NoiseWaveArrays, type NoiseWaves, noiseWaveArraysOf } from "./noise-waves.js";
import { coarseGridFault, holdsAll, requireCoverage, resampleComplex } from "./resample.js";

/** Halfway along a step that turns it by this much, a straight line loses 3 % of the correlation. */
const MAX_NOISE_TURN = toRadians(30);
/** Below this fraction of Ta·Tb, the correlation's square is too small for its phase to matter. */
const MIN_CORRELATION = 0.01;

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

/** Why the S-parameters cannot be trusted at these frequencies, between the network's own. */
export function coarseTwoPortWarning(
  network: TwoPort,
  frequencies: Float64Array,
): string | undefined {
  if (holdsAll(network.frequencies, frequencies)) return undefined;
  const coarse = (["s11", "s21", "s12", "s22"] as const).filter((entry) =>
    coarseGridFault(network.frequencies, network[entry]),
  );
  if (coarse.length === 0) return undefined;
  return `its ${network.frequencies.length} points are too few to follow the phase of ${coarse.join(", ").toUpperCase()}, so the values between them are guesses; export it in finer steps`;
}

const isCorrelated = ({ ta, tb, correlation }: NoiseWaves): boolean =>
  abs2(correlation) > MIN_CORRELATION * Math.abs(ta * tb);

/** Why the noise cannot be trusted at these frequencies, between the block's own. */
export function coarseNoiseWarning(
  noise: NoiseBlock,
  frequencies: Float64Array,
): string | undefined {
  const known = noise.frequencies;
  if (holdsAll(known, frequencies)) return undefined;
  const row = known.findIndex((start, index) => {
    const isUsed = known[index + 1] > frequencies[0] && start < frequencies[frequencies.length - 1];
    if (!isUsed) return false;
    const [below, above] = noise.parameters
      .slice(index, index + 2)
      .map((parameters) => wavesFromParameters(parameters));
    const phaseStep = arg(mul(above.correlation, conj(below.correlation)));
    return Math.abs(phaseStep) > MAX_NOISE_TURN && isCorrelated(below) && isCorrelated(above);
  });
  if (row < 0) return undefined;
  return `φc turns by over 30° between the noise rows at ${formatSi(known[row], "Hz")} and ${formatSi(known[row + 1], "Hz")}, so Tc and Tmin between them are doubtful; export the noise in finer steps`;
}
