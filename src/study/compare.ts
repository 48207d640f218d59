import { InputError } from "../errors.js";
import type { Estimate } from "../extract/types.js";
import { toDegrees } from "../numeric/angle.js";
import { abs, arg, type Complex, conj, mul, sub } from "../numeric/complex.js";
import { complexAt } from "../numeric/complex-array.js";
import type { NoiseWaveArrays } from "../rf/noise-waves.js";
import type { Comparison } from "./types.js";

/** Holds an estimate against the truth on the same grid, where it is not flagged. */
export function compare(
  { waves, flags, uncertainties }: Pick<Estimate, "waves" | "flags" | "uncertainties">,
  truth: NoiseWaveArrays,
): Comparison {
  if (waves?.tb.length !== truth.tb.length) {
    throw new InputError("to be compared, an estimate needs Ta, Tb and Tc on the truth's own grid");
  }
  const trustedRows = flags.reduce((count, flag) => count + Number(flag === ""), 0);
  const counts = { rows: flags.length, trustedRows };
  if (trustedRows === 0) return counts;

  const rms = (valueAt: (index: number) => number): number =>
    Math.sqrt(
      flags.reduce((sum, flag, index) => (flag ? sum : sum + valueAt(index) ** 2), 0) / trustedRows,
    );
  const found = (index: number): Complex => complexAt(waves.correlation, index);
  const actual = (index: number): Complex => complexAt(truth.correlation, index);
  const onePercent = {
    ta: rms((index) => truth.ta[index]) / 100,
    tb: rms((index) => truth.tb[index]) / 100,
    tc: rms((index) => abs(actual(index))) / 100,
  };
  const errors = {
    taPercent: rms((index) => waves.ta[index] - truth.ta[index]) / onePercent.ta,
    tbPercent: rms((index) => waves.tb[index] - truth.tb[index]) / onePercent.tb,
    tcPercent: rms((index) => abs(found(index)) - abs(actual(index))) / onePercent.tc,
    correlationPercent: rms((index) => abs(sub(found(index), actual(index)))) / onePercent.tc,
    phiCDegrees: toDegrees(rms((index) => arg(mul(found(index), conj(actual(index)))))),
  };
  if (!uncertainties) return { ...counts, errors };

  const stated = (values?: Float64Array): number => rms((index) => values?.[index] ?? Number.NaN);
  return {
    ...counts,
    errors,
    uncertainties: {
      taPercent: stated(uncertainties.ta) / onePercent.ta,
      tbPercent: stated(uncertainties.tb) / onePercent.tb,
      tcPercent: stated(uncertainties.tc) / onePercent.tc,
      phiCDegrees: toDegrees(stated(uncertainties.phiC)),
    },
  };
}
