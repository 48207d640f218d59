import { InputError } from "../errors.js";
import type { Estimate } from "../extract/types.js";
import { toDegrees } from "../numeric/angle.js";
import { abs, abs2, arg, conj, mul, sub } from "../numeric/complex.js";
import { type NoiseWaveArrays, type NoiseWaves, noiseWavesAt } from "../rf/noise-waves.js";
import type { Comparison } from "./types.js";

/** Holds an estimate against the truth on the same grid, over the rows that are not flagged. */
export function compare(
  { waves, flags }: Pick<Estimate, "waves" | "flags">,
  truth: NoiseWaveArrays,
): Comparison {
  if (waves?.tb.length !== truth.tb.length) {
    throw new InputError("to be compared, an estimate needs Ta, Tb and Tc on the truth's own grid");
  }
  const trusted = flags.flatMap((flag, index) => (flag === "" ? [index] : []));
  const counts = { rows: flags.length, trustedRows: trusted.length };
  if (trusted.length === 0) return counts;

  const rms = (square: (found: NoiseWaves, actual: NoiseWaves) => number): number => {
    let sum = 0;
    for (const index of trusted)
      sum += square(noiseWavesAt(waves, index), noiseWavesAt(truth, index));
    return Math.sqrt(sum / trusted.length);
  };
  const percent = (of: (waves: NoiseWaves) => number): number =>
    (100 * rms((found, actual) => (of(found) - of(actual)) ** 2)) /
    rms((_, actual) => of(actual) ** 2);

  const correlationError = rms((found, actual) => abs2(sub(found.correlation, actual.correlation)));
  const errors = {
    taPercent: percent(({ ta }) => ta),
    tbPercent: percent(({ tb }) => tb),
    tcPercent: percent(({ correlation }) => abs(correlation)),
    correlationPercent: (100 * correlationError) / rms((_, actual) => abs2(actual.correlation)),
    phiCDegrees: toDegrees(
      rms((found, actual) => arg(mul(found.correlation, conj(actual.correlation))) ** 2),
    ),
  };
  return { ...counts, errors };
}
