import { abs } from "../../numeric/complex.js";
import { complexAt } from "../../numeric/complex-array.js";
import type { NoiseWaveArrays } from "../../rf/noise-waves.js";
import type { Trial } from "../../virtual-instruments/types.js";
import {
  type Discrepancy,
  discrepancy,
  EXACT_LOSS,
  NEGLECTED_LOSS,
  type RowErrors,
} from "./discrepancy.js";
import { oneLineErrors, rippleCycles } from "./one-line-errors.js";
import { pointwiseErrors } from "./pointwise-errors.js";
import type { Expectation, ExtractorKind, WaveErrors } from "./types.js";

/** A method's own error, as a share of the rms of Tb and of Tc. Smooth curves miss fine features. */
const OWN_ERROR = { smooth: { tb: 0.05, tc: 0.07 }, pointwise: { tb: 0.005, tc: 0.005 } };
/** Correct methods weigh the readings differently, so the bench's errors count this many times. */
const MARGIN = 1.5;
/** A line with fewer cycles of ripple is of no use alone. */
const LEAST_CYCLES = 4;
/** The rms error of a phase that is drawn at random. */
const RANDOM_PHASE = Math.PI / Math.sqrt(3);

/** A way to get the waves from the sources. */
interface Route {
  /** NaN in a row that it cannot fix. */
  readonly errors: RowErrors;
  /** How many rows it cannot reach at each end of the band. */
  readonly edge: number;
}

function routesFor(
  sources: readonly Discrepancy[],
  truth: NoiseWaveArrays,
  { method }: ExtractorKind,
): Route[] {
  const lines = sources.map((source) => ({
    source,
    cycles: rippleCycles(source.reflection, truth.correlation),
  }));
  const routes = lines
    .filter(({ cycles }) => method !== "three-line" && cycles >= LEAST_CYCLES)
    .map(({ source, cycles }) => ({
      errors: oneLineErrors(source, cycles),
      edge: Math.floor(source.values.length / cycles),
    }));
  if (method !== "envelope" && sources.length >= 3) {
    const errors = pointwiseErrors(sources);
    const fixed = errors.tb.filter(Number.isFinite).length;
    if (2 * fixed > errors.tb.length || method === "three-line") routes.push({ errors, edge: 0 });
  }
  // No method suits such a bench. Whatever answers is held to the size of the discrepancy.
  if (routes.length === 0)
    return sources.map((source) => ({ errors: oneLineErrors(source, 1), edge: 0 }));
  return routes;
}

function reaches({ errors, edge }: Route, row: number): boolean {
  return row >= edge && row < errors.tb.length - edge && Number.isFinite(errors.tb[row]);
}

function tolerancesOf(
  { errors }: Route,
  truth: NoiseWaveArrays,
  judged: readonly boolean[],
  own: { readonly tb: number; readonly tc: number },
): WaveErrors {
  const rows = [...judged.keys()].filter((row) => judged[row] && Number.isFinite(errors.tb[row]));
  const rms = (at: (row: number) => number): number =>
    Math.sqrt(rows.reduce((sum, row) => sum + at(row) ** 2, 0) / rows.length);
  const tc = (row: number): number => abs(complexAt(truth.correlation, row));
  const ownCorrelation = own.tc * rms(tc);
  const phase = (row: number): number => {
    // An error larger than Tc can turn C right round.
    if (errors.correlation[row] >= tc(row)) return Math.PI;
    return Math.min((ownCorrelation + MARGIN * errors.correlation[row]) / tc(row), RANDOM_PHASE);
  };
  // The quotients are NaN where no row is left, or where the amplifier has no such wave.
  return {
    tb: own.tb + MARGIN * (rms((row) => errors.tb[row]) / rms((row) => truth.tb[row]) || 0),
    tc: own.tc + MARGIN * (rms((row) => errors.correlation[row]) / rms(tc) || 0),
    phiC: rms(phase) || own.tc,
  };
}

/** What any correct extractor of this kind can reach on a simulated measurement. It runs none. */
export function expectation(trial: Trial, kind: ExtractorKind = {}): Expectation {
  const { method, correctLoss } = kind;
  const { waves } = trial.truth;
  const treatments =
    correctLoss || method === "fit" ? [EXACT_LOSS] : [EXACT_LOSS, ...NEGLECTED_LOSS];
  const routes = treatments.flatMap((loss) => {
    const sources = trial.measurement.sources.map((source) => discrepancy(trial, source, loss));
    return routesFor(sources, waves, kind);
  });
  // A fit bridges blind frequencies, and reaches the band's ends.
  const judged = Array.from(
    waves.tb,
    (_, row) => method === "fit" || routes.every((route) => reaches(route, row)),
  );
  const own = OWN_ERROR[method === "three-line" ? "pointwise" : "smooth"];
  const limits = routes.map((route) => tolerancesOf(route, waves, judged, own));
  const widest = (key: keyof WaveErrors): number =>
    limits.reduce((most, limit) => Math.max(most, limit[key]), 0);
  return { judged, tolerances: { tb: widest("tb"), tc: widest("tc"), phiC: widest("phiC") } };
}
