import type { Estimate, Flag, Method, Uncertainties } from "../extract/types.js";
import { toDegrees } from "../numeric/angle.js";
import { abs, arg } from "../numeric/complex.js";
import { complexAt } from "../numeric/complex-array.js";
import type { Amplifier } from "../rf/amplifier.js";
import { parametersFromWaves } from "../rf/noise-parameters.js";
import { type NoiseWaveArrays, noiseWavesAt } from "../rf/noise-waves.js";
import { type RogersBowmanArrays, rogersBowmanFromWaves } from "../rf/rogers-bowman.js";

export type Quantity = keyof Uncertainties;
export type Columns = { readonly [Key in Quantity]?: Float64Array };

const QUANTITIES: Readonly<Record<Quantity, { symbol: string; unit: string }>> = {
  ta: { symbol: "Ta", unit: "K" },
  tb: { symbol: "Tb", unit: "K" },
  tc: { symbol: "Tc", unit: "K" },
  phiC: { symbol: "φc", unit: "°" },
  tmin: { symbol: "Tmin", unit: "K" },
  gammaOptMagnitude: { symbol: "|Γopt|", unit: "" },
  gammaOptAngle: { symbol: "arg Γopt", unit: "°" },
  rn: { symbol: "Rn", unit: "Ω" },
  tUnc: { symbol: "Tunc", unit: "K" },
  tCos: { symbol: "Tcos", unit: "K" },
  tSin: { symbol: "Tsin", unit: "K" },
};

export const isAngle = (quantity: Quantity): boolean => QUANTITIES[quantity].unit === "°";

export function quantityTitle(quantity: Quantity): string {
  const { symbol, unit } = QUANTITIES[quantity];
  return unit ? `${symbol} (${unit})` : symbol;
}

/** An estimate or a model in the units that are shown, so with its angles in degrees. */
export interface Curves {
  readonly frequencies: Float64Array;
  readonly waves?: NoiseWaveArrays;
  readonly values: Columns;
  /** Standard uncertainties. */
  readonly uncertainties: Columns;
  /** Empty for a model. */
  readonly flags: readonly Flag[];
  /** Absent for a model. */
  readonly method?: Method;
}

/** Whether each row was solved by itself, so that it is drawn as a point. */
export const isScattered = ({ method }: Curves): boolean => method === "three-line";

export const hasTrustedRow = ({ frequencies, flags }: Curves): boolean =>
  frequencies.some((_, index) => !flags[index]);

export function estimateCurves(estimate: Estimate): Curves {
  const { frequencies, waves, flags, uncertainties = {} } = estimate;
  return {
    frequencies,
    waves,
    values: waves ? waveColumns(waves) : { ...estimate.rogersBowman },
    uncertainties: {
      ...uncertainties,
      phiC: uncertainties.phiC?.map(toDegrees),
      gammaOptAngle: uncertainties.gammaOptAngle?.map(toDegrees),
    },
    flags,
    method: estimate.method,
  };
}

/** `form` is that of the estimate beside which the model is drawn. */
export function modelCurves(model: Amplifier, form: "waves" | "rogers-bowman" = "waves"): Curves {
  return {
    frequencies: model.frequencies,
    waves: model.waves,
    values: form === "waves" ? waveColumns(model.waves) : rogersBowmanColumns(model),
    uncertainties: {},
    flags: [],
  };
}

function waveColumns(waves: NoiseWaveArrays): Columns {
  const empty = (): Float64Array => new Float64Array(waves.ta.length).fill(Number.NaN);
  const [tc, phiC, tmin, rn] = [empty(), empty(), empty(), empty()];
  const [gammaOptMagnitude, gammaOptAngle] = [empty(), empty()];
  for (let index = 0; index < tc.length; index++) {
    const row = noiseWavesAt(waves, index);
    tc[index] = abs(row.correlation);
    phiC[index] = toDegrees(arg(row.correlation));
    const parameters = parametersFromWaves(row);
    if (!parameters) continue;
    tmin[index] = parameters.tmin;
    rn[index] = parameters.rn;
    gammaOptMagnitude[index] = abs(parameters.gammaOpt);
    gammaOptAngle[index] = toDegrees(arg(parameters.gammaOpt));
  }
  return { ta: waves.ta, tb: waves.tb, tc, phiC, tmin, rn, gammaOptMagnitude, gammaOptAngle };
}

function rogersBowmanColumns({ waves, s11 }: Amplifier): RogersBowmanArrays {
  const column = (key: keyof RogersBowmanArrays): Float64Array =>
    waves.ta.map(
      (_, index) => rogersBowmanFromWaves(noiseWavesAt(waves, index), complexAt(s11, index))[key],
    );
  return { tUnc: column("tUnc"), tCos: column("tCos"), tSin: column("tSin") };
}
