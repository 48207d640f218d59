import type { Estimate, Uncertainties } from "../../extract/types.js";
import { toDegrees } from "../../numeric/angle.js";
import { abs, arg } from "../../numeric/complex.js";
import { complexAt } from "../../numeric/complex-array.js";
import type { Amplifier } from "../../rf/amplifier.js";
import { parametersFromWaves } from "../../rf/noise-parameters.js";
import { noiseWavesAt } from "../../rf/noise-waves.js";
import { rogersBowmanFromWaves } from "../../rf/rogers-bowman.js";
import { type Cell, formatCsv } from "./format-csv.js";

export type ResultQuantity = keyof Uncertainties;

/** The column of each quantity, in the table's order. */
export const RESULT_COLUMNS = {
  ta: "ta_k",
  tb: "tb_k",
  tc: "tc_k",
  phiC: "phi_c_deg",
  tmin: "tmin_k",
  gammaOptMagnitude: "gamma_opt_mag",
  gammaOptAngle: "gamma_opt_deg",
  rn: "rn_ohm",
  tUnc: "t_unc_k",
  tCos: "t_cos_k",
  tSin: "t_sin_k",
} as const satisfies Record<ResultQuantity, string>;

export const RESULT_QUANTITIES = Object.keys(RESULT_COLUMNS) as readonly ResultQuantity[];
const UNCERTAINTY_ORDER = [...new Set<ResultQuantity>(["tb", "tc", "phiC", ...RESULT_QUANTITIES])];
const HEADER = ["frequency_hz", ...Object.values(RESULT_COLUMNS)];

export const isAngle = (quantity: ResultQuantity): boolean =>
  RESULT_COLUMNS[quantity].endsWith("_deg");

type Result = Pick<Estimate, "frequencies" | "s11" | "waves" | "rogersBowman">;

function valuesAt(
  { s11, waves, rogersBowman }: Result,
  index: number,
): Partial<Record<ResultQuantity, number>> {
  if (!waves) {
    const { tUnc, tCos, tSin } = rogersBowman ?? {};
    return { tUnc: tUnc?.[index], tCos: tCos?.[index], tSin: tSin?.[index] };
  }
  const here = noiseWavesAt(waves, index);
  const parameters = parametersFromWaves(here);
  return {
    ta: here.ta,
    tb: here.tb,
    tc: abs(here.correlation),
    phiC: arg(here.correlation),
    tmin: parameters?.tmin,
    gammaOptMagnitude: parameters && abs(parameters.gammaOpt),
    gammaOptAngle: parameters && arg(parameters.gammaOpt),
    rn: parameters?.rn,
    ...rogersBowmanFromWaves(here, complexAt(s11, index)),
  };
}

const inColumnUnit = (quantity: ResultQuantity, value = Number.NaN): number =>
  isAngle(quantity) ? toDegrees(value) : value;

function* resultRows(result: Result, more: (index: number) => Cell[]): Generator<Cell[]> {
  for (const [index, frequency] of result.frequencies.entries()) {
    const values = valuesAt(result, index);
    const cells = RESULT_QUANTITIES.map((quantity) => inColumnUnit(quantity, values[quantity]));
    yield [frequency, ...cells, ...more(index)];
  }
}

/** The text of `truth.csv`. */
export function formatTruthTable(
  amplifier: Pick<Amplifier, "frequencies" | "s11" | "waves">,
): string {
  return formatCsv(
    HEADER,
    resultRows(amplifier, () => []),
  );
}

/** The text of `noise-waves.csv`. A method that gives any uncertainty has a column for each. */
export function formatEstimateTable(estimate: Estimate): string {
  const { flags, uncertainties } = estimate;
  const uncertain = uncertainties ? UNCERTAINTY_ORDER : [];
  return formatCsv(
    [...HEADER, "flag", ...uncertain.map((quantity) => `u_${RESULT_COLUMNS[quantity]}`)],
    resultRows(estimate, (index) => [
      flags[index],
      ...uncertain.map((quantity) => inColumnUnit(quantity, uncertainties?.[quantity]?.[index])),
    ]),
  );
}
