import type { Estimate, Uncertainties } from "../../extract/types.js";
import { toDegrees } from "../../numeric/angle.js";
import type { Amplifier } from "../../rf/amplifier.js";
import { rogersBowmanColumns, waveColumns } from "../../rf/noise-columns.js";
import { COVARIANCE_PAIRS } from "../../rf/wave-covariance.js";
import { formatColumns } from "./format-csv.js";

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

const WAVE_NAMES = ["ta", "tb", "re_c", "im_c"];
/** The columns of `covariance.csv` after the frequency. */
export const COVARIANCE_COLUMNS = COVARIANCE_PAIRS.map(
  ([row, column]) => `cov_${WAVE_NAMES[row]}_${WAVE_NAMES[column]}_k2`,
);

export const isAngle = (quantity: ResultQuantity): boolean =>
  RESULT_COLUMNS[quantity].endsWith("_deg");

type Result = Pick<Estimate, "frequencies" | "s11" | "waves" | "rogersBowman">;
/** What is left out is unknown. */
type Columns = Partial<Record<ResultQuantity, Float64Array>>;

function inTableUnits(
  columns: Columns,
  order: readonly ResultQuantity[],
  rows: number,
): Float64Array[] {
  return order.map((quantity) => {
    const values = columns[quantity] ?? new Float64Array(rows).fill(Number.NaN);
    return isAngle(quantity) ? values.map(toDegrees) : values;
  });
}

function resultColumns({ frequencies, s11, waves, rogersBowman }: Result): Float64Array[] {
  const columns = waves
    ? { ...waveColumns(waves), ...rogersBowmanColumns(waves, s11) }
    : { ...rogersBowman };
  return [frequencies, ...inTableUnits(columns, RESULT_QUANTITIES, frequencies.length)];
}

/** The text of `truth.csv`. */
export function formatTruthTable(
  amplifier: Pick<Amplifier, "frequencies" | "s11" | "waves">,
): string {
  return formatColumns(HEADER, resultColumns(amplifier));
}

/** The text of `noise-waves.csv`. A method that gives any uncertainty has a column for each. */
export function formatEstimateTable(estimate: Estimate): string {
  const { flags, uncertainties } = estimate;
  const uncertain = uncertainties ? UNCERTAINTY_ORDER : [];
  return formatColumns(
    [...HEADER, "flag", ...uncertain.map((quantity) => `u_${RESULT_COLUMNS[quantity]}`)],
    [
      ...resultColumns(estimate),
      flags,
      ...inTableUnits({ ...uncertainties }, uncertain, flags.length),
    ],
  );
}
