import { abs, arg } from "../numeric/complex.js";
import { type ComplexArray, complexAt } from "../numeric/complex-array.js";
import { parametersFromWaves } from "./noise-parameters.js";
import { type NoiseWaveArrays, noiseWavesAt } from "./noise-waves.js";
import { type RogersBowmanArrays, rogersBowmanFromWaves } from "./rogers-bowman.js";

type WaveQuantity = "ta" | "tb" | "tc" | "phiC";
type ClassicalQuantity = "tmin" | "gammaOptMagnitude" | "gammaOptAngle" | "rn";

/** The waves and the classical parameters, with angles in radians. What a row lacks is NaN. */
export function waveColumns(
  waves: NoiseWaveArrays,
): Record<WaveQuantity | ClassicalQuantity, Float64Array> {
  const empty = (): Float64Array => new Float64Array(waves.ta.length).fill(Number.NaN);
  const [tc, phiC, tmin, rn] = [empty(), empty(), empty(), empty()];
  const [gammaOptMagnitude, gammaOptAngle] = [empty(), empty()];
  for (let index = 0; index < tc.length; index++) {
    const row = noiseWavesAt(waves, index);
    tc[index] = abs(row.correlation);
    phiC[index] = arg(row.correlation);
    const parameters = parametersFromWaves(row);
    if (!parameters) continue;
    tmin[index] = parameters.tmin;
    rn[index] = parameters.rn;
    gammaOptMagnitude[index] = abs(parameters.gammaOpt);
    gammaOptAngle[index] = arg(parameters.gammaOpt);
  }
  return { ta: waves.ta, tb: waves.tb, tc, phiC, tmin, rn, gammaOptMagnitude, gammaOptAngle };
}

export function rogersBowmanColumns(waves: NoiseWaveArrays, s11: ComplexArray): RogersBowmanArrays {
  const empty = (): Float64Array => new Float64Array(waves.ta.length);
  const [tUnc, tCos, tSin] = [empty(), empty(), empty()];
  for (let index = 0; index < tUnc.length; index++) {
    const row = rogersBowmanFromWaves(noiseWavesAt(waves, index), complexAt(s11, index));
    tUnc[index] = row.tUnc;
    tCos[index] = row.tCos;
    tSin[index] = row.tSin;
  }
  return { tUnc, tCos, tSin };
}

/** The uncertainties of power ratios, in dB, to first order. */
export const uncertaintyInDb = (uncertainties: Float64Array, ratios: Float64Array): Float64Array =>
  uncertainties.map((u, index) => (10 / Math.LN10) * Math.abs(u / ratios[index]));
