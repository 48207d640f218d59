import { abs, abs2, type Complex, mul, ONE, scale, sub } from "../../numeric/complex.js";
import { type ComplexArray, complexAt } from "../../numeric/complex-array.js";
import type { MatchedResult, Source } from "../../rf/measurement.js";
import { inputNoise, noiseWavesAt } from "../../rf/noise-waves.js";
import type { Trial } from "../../virtual-instruments/types.js";

/** Where a method takes a line's measured |Γ|, and where it takes 1. */
export interface LossTreatment {
  readonly inMismatch: boolean;
  readonly inWaves: boolean;
  readonly inThermalNoise: boolean;
}

export const EXACT_LOSS: LossTreatment = { inMismatch: true, inWaves: true, inThermalNoise: true };

/** The ways in which the paper's equations, which have no loss, can be read for a lossy line. */
export const NEGLECTED_LOSS: readonly LossTreatment[] = [
  { inMismatch: true, inWaves: true, inThermalNoise: false },
  { inMismatch: true, inWaves: false, inThermalNoise: false },
  { inMismatch: false, inWaves: false, inThermalNoise: false },
];

export interface Discrepancy {
  readonly reflection: ComplexArray;
  /** In kelvin at the amplifier's input. */
  readonly values: Float64Array;
}

/**
 * How far one source's readings are from what the true Tb and C give, when all else is as measured:
 *
 *     δ = Tout·|1 − Γ·S11|²/G − Ta − Ts·(1 − |Γ|²) − |Γ|²·Tb − 2·Re(Γ·C)
 *
 * Every error of the bench is in it, and no extraction is. A simulation's files share one grid.
 */
export function discrepancy(
  { truth, measurement }: Trial,
  { reflection, noise, temperature }: Source,
  loss: LossTreatment,
): Discrepancy {
  const { gain, ta } = measurement.matched as MatchedResult;
  const values = noise.power.map((tout, row) => {
    const measured = complexAt(reflection.s11, row);
    const taken = (keepsLoss: boolean): Complex =>
      keepsLoss ? measured : scale(measured, 1 / (abs(measured) || 1));
    const s11 = complexAt(measurement.sParameters.s11, row);
    const mismatch = abs2(sub(ONE, mul(taken(loss.inMismatch), s11)));
    const waves = { ...noiseWavesAt(truth.waves, row), ta: ta[row] };
    const thermal = temperature * (1 - abs2(taken(loss.inThermalNoise)));
    return (tout * mismatch) / gain[row] - thermal - inputNoise(waves, taken(loss.inWaves));
  });
  return { reflection: reflection.s11, values };
}

/** The size, in kelvin at each row, of the error that a discrepancy causes. */
export interface RowErrors {
  readonly tb: Float64Array;
  readonly correlation: Float64Array;
}
