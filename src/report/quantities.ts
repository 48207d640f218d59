import type { Estimate, Flag, Method, Uncertainties } from "../extract/types.js";
import { toDegrees } from "../numeric/angle.js";
import type { Amplifier } from "../rf/amplifier.js";
import { rogersBowmanColumns, waveColumns } from "../rf/noise-columns.js";
import type { NoiseWaveArrays } from "../rf/noise-waves.js";
import { isAngle, SYMBOLS } from "../rf/quantity-errors.js";

export { isAngle };

export type Quantity = keyof Uncertainties;
export type Columns = { readonly [Key in Quantity]?: Float64Array };

const UNITS: Readonly<Partial<Record<Quantity, string>>> = { gammaOptMagnitude: "", rn: " (Ω)" };

export const quantityTitle = (quantity: Quantity): string =>
  SYMBOLS[quantity] + (isAngle(quantity) ? " (°)" : (UNITS[quantity] ?? " (K)"));

/** An estimate or a model in the units that are shown, so with its angles in degrees. */
export interface Curves extends Pick<Estimate, "gain" | "noiseLaw"> {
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

/** Whether each frequency was solved by itself, so that it is drawn as a point. */
export const isScattered = ({ method }: Curves): boolean =>
  method === "three-line" || method === "per-frequency";

export const hasTrustedRow = ({ frequencies, flags }: Curves): boolean =>
  frequencies.some((_, index) => !flags[index]);

/** All four waves; Ta alone, from matched loads; or the three that an unknown offset leaves. */
export function knownQuantities({ waves }: Curves): Quantity[] {
  if (!waves) return ["tUnc", "tCos", "tSin"];
  const isTaAlone = waves.ta.some(Number.isFinite) && !waves.tb.some(Number.isFinite);
  return isTaAlone ? ["ta"] : ["ta", "tb", "tc", "phiC"];
}

export function estimateCurves(estimate: Estimate): Curves {
  const { frequencies, waves, flags, uncertainties = {} } = estimate;
  return {
    frequencies,
    waves,
    values: waves ? inDegrees(waveColumns(waves)) : { ...estimate.rogersBowman },
    uncertainties: inDegrees(uncertainties),
    flags,
    method: estimate.method,
    gain: estimate.gain,
    noiseLaw: estimate.noiseLaw,
  };
}

/** `form` is that of the estimate beside which the model is drawn. */
export function modelCurves(model: Amplifier, form: "waves" | "rogers-bowman" = "waves"): Curves {
  return {
    frequencies: model.frequencies,
    waves: model.waves,
    values:
      form === "waves"
        ? inDegrees(waveColumns(model.waves))
        : rogersBowmanColumns(model.waves, model.s11),
    uncertainties: {},
    flags: [],
  };
}

function inDegrees(columns: Columns): Columns {
  const { phiC, gammaOptAngle } = columns;
  return { ...columns, phiC: phiC?.map(toDegrees), gammaOptAngle: gammaOptAngle?.map(toDegrees) };
}
