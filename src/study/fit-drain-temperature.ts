import { MethodRefusal } from "../errors.js";
import type { Estimate } from "../extract/types.js";
import { modelAmplifier } from "../model/model-amplifier.js";
import { withDrainTemperature } from "../model/parts.js";
import { complexAt } from "../numeric/complex-array.js";
import { formatSi } from "../numeric/format-si.js";
import { type Amplifier, type NoiseWaveArrays, noiseWavesAt } from "../rf/noise-waves.js";
import { rogersBowmanFromWaves } from "../rf/rogers-bowman.js";
import type { Scenario } from "../virtual-instruments/scenario.js";
import type { DrainTemperatureFit } from "./types.js";

/** Few enough that each is wider than the range over which an estimate's errors go together. */
const SUB_BANDS = 6;
/** Any value serves, since noise is linear in td. */
const PROBE_TD = 1000;
/** Past this fraction of the measured curves, the model does not describe the amplifier. */
const LARGE_MISFIT = 0.1;

/** One measured number in kelvin, as `excess = slope·td`. */
interface Equation {
  readonly subBand: number;
  readonly quantity: number;
  readonly measured: number;
  readonly excess: number;
  readonly slope: number;
}

/** The quantities of one row, each as its real parts. */
type Row = readonly (readonly number[])[];

const wavesRow = ({ ta, tb, correlation }: NoiseWaveArrays, index: number): Row => [
  [ta[index]],
  [tb[index]],
  [correlation.re[index], correlation.im[index]],
];

function measuredRow({ waves, rogersBowman }: Estimate, index: number): Row {
  if (waves) return wavesRow(waves, index);
  return rogersBowman
    ? [rogersBowman.tUnc, rogersBowman.tCos, rogersBowman.tSin].map((curve) => [curve[index]])
    : [];
}

function modelledRow({ waves, s11 }: Amplifier, estimate: Estimate, index: number): Row {
  if (estimate.waves) return wavesRow(waves, index);
  const { tUnc, tCos, tSin } = rogersBowmanFromWaves(
    noiseWavesAt(waves, index),
    complexAt(s11, index),
  );
  return [[tUnc], [tCos], [tSin]];
}

function equationsOf(
  estimate: Estimate,
  { amplifier, temperature, noiseLaw }: Scenario,
): Equation[] {
  const trusted = estimate.flags.flatMap((flag, index) => (flag === "" ? [index] : []));
  if (trusted.length < SUB_BANDS) {
    throw new MethodRefusal(
      `the drain temperature needs ${SUB_BANDS} frequencies that are not flagged, but there are ${trusted.length}`,
    );
  }
  const [cold, warm] = [0, PROBE_TD].map((td) =>
    modelAmplifier(
      withDrainTemperature(amplifier, td),
      estimate.frequencies,
      temperature,
      noiseLaw,
    ),
  );
  return trusted
    .flatMap((index, rank) => {
      const subBand = Math.floor((rank * SUB_BANDS) / trusted.length);
      const [atZero, atProbe] = [cold, warm].map((model) => modelledRow(model, estimate, index));
      return measuredRow(estimate, index).flatMap((parts, quantity) =>
        parts.map((measured, part) => ({
          subBand,
          quantity,
          measured,
          excess: measured - atZero[quantity][part],
          slope: (atProbe[quantity][part] - atZero[quantity][part]) / PROBE_TD,
        })),
      );
      // Matched loads alone leave all but Ta unknown.
    })
    .filter(({ measured }) => Number.isFinite(measured));
}

const sumOf = <T>(items: readonly T[], term: (item: T) => number): number =>
  items.reduce((sum, item) => sum + term(item), 0);

const solve = (equations: readonly Equation[]): number =>
  sumOf(equations, ({ excess, slope }) => excess * slope) /
  sumOf(equations, ({ slope }) => slope ** 2);

/** The standard error from leaving out one group at a time (Quenouille and Tukey's jackknife). */
function jackknife(equations: readonly Equation[], group: "subBand" | "quantity"): number {
  const groups = [...new Set(equations.map((equation) => equation[group]))];
  if (groups.length < 2) return 0;
  const solutions = groups.map((left) =>
    solve(equations.filter((equation) => equation[group] !== left)),
  );
  const mean = sumOf(solutions, (td) => td) / groups.length;
  return Math.sqrt((1 - 1 / groups.length) * sumOf(solutions, (td) => (td - mean) ** 2));
}

/**
 * The first transistor's drain temperature at which the scenario's amplifier fits the estimate's
 * unflagged frequencies best, by least squares in kelvin. Other drains keep their ratio to it.
 */
export function fitDrainTemperature(estimate: Estimate, scenario: Scenario): DrainTemperatureFit {
  const equations = equationsOf(estimate, scenario);
  const td = solve(equations);
  if (!(td >= 0)) {
    throw new MethodRefusal(
      "no drain temperature fits: the model is noisier than the measurement even at td = 0 K; check its physical temperature, tg and input losses",
    );
  }
  const misfitSquares = sumOf(equations, ({ excess, slope }) => (excess - slope * td) ** 2);
  const misfit = Math.sqrt(misfitSquares / sumOf(equations, ({ measured }) => measured ** 2));
  const misfitKelvin = formatSi(Math.sqrt(misfitSquares / equations.length), "K", 2);
  return {
    td,
    uncertainty: Math.max(jackknife(equations, "subBand"), jackknife(equations, "quantity")),
    describesAmplifier: misfit <= LARGE_MISFIT,
    notes: [
      "The uncertainty of td is the scatter between parts of the band, or between the noise waves if that is larger. It takes every other value of the model as exact.",
      `The model then misses the measured curves by ${misfitKelvin} rms (${(100 * misfit).toFixed(1)} %).`,
    ],
  };
}
