import type { IndexRange } from "../../numeric/index-range.js";
import { median, NORMAL_MEDIAN } from "../../numeric/median.js";
import { masked, runsOf } from "../../numeric/sums.js";
import { indicesWithin } from "../align-source.js";
import type { Band } from "../types.js";
import type { Fit } from "./refine.js";
import type { FlagRule, Output } from "./result.js";
import { listOf } from "./stray-ripple.js";
import { largest } from "./weights.js";

/** A ripple or other structure below this fraction of the readings is not worth a warning. */
export const NEGLIGIBLE = 1e-3;
/** A shorter run of outliers is a carrier: too narrow to be the amplifier's. */
const MIN_RUN = 3;
/** A feature below this fraction of the readings flags nothing. */
const MIN_FEATURE = 5e-3;
/** Weak features are sought from this many readings wide, up to one of so many runs of the sweep. */
const SCAN = { width: 3, runs: 30, clear: 5, hinted: 3 };
/**
 * Where every reflective source leaves the smooth curves, or every load does, nothing supports the
 * result. A hint of the same in the other kind of source points to the amplifier itself.
 */
export function narrowFeatureRules(fit: Fit, output: Output): FlagRule[] {
  const { traces } = fit.problem.readings;
  const maskOf = (bands: Band[]): Uint8Array => {
    const where = new Uint8Array(output.rows.frequencies.length);
    for (const index of indicesWithin(output.rows.frequencies, bands)) where[index] = 1;
    return where;
  };
  const strong = traces.map((_, at) =>
    fit.noise[at].excursions.flatMap((run) => withSkirts(fit, at, run)),
  );
  const inAll = (reflective: boolean, deviations: number): Uint8Array => {
    const [first, ...others] = traces.flatMap((trace, at) =>
      trace.reflective === reflective
        ? maskOf([...strong[at], ...weakFeatures(fit, at, deviations)])
        : [],
    );
    return others.reduce((all, own) => all.map((set, at) => set & own[at]), first ?? maskOf([]));
  };
  // A line's residuals have crests of their own, so a weak feature there proves nothing alone.
  const sure = [inAll(true, Infinity), inAll(false, SCAN.clear)];
  // Most sweeps have no feature, and then need no search for hints.
  const seen = [true, false].map((reflective) =>
    inAll(reflective, sure.some((mask) => mask.includes(1)) ? SCAN.hinted : Infinity),
  );
  const namesOf = (reflective: boolean): string =>
    listOf(traces.filter((trace) => trace.reflective === reflective).map(({ name }) => name));
  const shared = new Uint8Array(sure[0].length);
  for (const { from, to } of runsOf(shared.length, (at) => sure[0][at] + sure[1][at] > 0)) {
    if (seen[0].subarray(from, to).some((set, at) => set && seen[1][from + at]))
      shared.fill(1, from, to);
  }
  return [
    {
      flag: "misfit",
      where: shared,
      why: `the load and the line both show a narrow feature; it is in ${namesOf(false)}, and in ${namesOf(true)}, so look for a resonance of the amplifier or its box, or for interference behind it`,
    },
    ...[true, false].map(
      (reflective, group): FlagRule => ({
        flag: "misfit",
        where: sure[group],
        why: `the readings of ${namesOf(reflective)} fit no smooth amplifier; look for interference or a resonance there`,
      }),
    ),
  ];
}

/**
 * The band around a run of readings in which a resonance matters. Its skirts fall as 1/Δf² from
 * `height` at the run's ends, and go on below one reading's noise until they are down to a curve's.
 */
function bandAround(fit: Fit, trace: number, { from, to }: IndexRange, height: number): Band {
  const { frequencies } = fit.problem.readings.traces[trace];
  const { white, level } = fit.noise[trace];
  const ofCurve = Math.sqrt((white[from] * fit.problem.spans.waves) / frequencies.length);
  const reach =
    ((to - from) / 2) *
    Math.max(1, Math.sqrt(height / Math.max(ofCurve, NEGLIGIBLE * level[from])));
  const [start, stop] = [
    Math.ceil((from + to - 1) / 2 - reach),
    Math.floor((from + to - 1) / 2 + reach),
  ].map((place) => frequencies[Math.min(Math.max(place, 0), frequencies.length - 1)]);
  return { start, stop };
}

/** Whether noise leads a trace's residuals. Where structure does, its crests are no features. */
function isNoisy(fit: Fit, trace: number): boolean {
  const { white, scale, typical } = fit.noise[trace];
  return scale * typical < 3 * Math.sqrt(median(masked(white, fit.noise[trace].kept)));
}

/** A run of outliers with sharp edges is interference, which the curves bridge unless it is wide. */
function withSkirts(fit: Fit, trace: number, run: IndexRange): Band[] {
  const { from, to } = run;
  const { residuals } = fit.equations[trace];
  const { white, level, robust } = fit.noise[trace];
  const peak = largest(residuals, from, to);
  if (to - from < MIN_RUN || peak < MIN_FEATURE * level[from]) return [];
  // A run that the fit kept is smooth.
  if (robust[from] > 0)
    return isNoisy(fit, trace) ? [bandAround(fit, trace, run, 4 * Math.sqrt(white[from]))] : [];
  const [middle, half] = [(from + to - 1) / 2, (to - from) / 2];
  let sum = 0;
  let norm = 0;
  for (
    let at = Math.max(0, from - (to - from));
    at < Math.min(robust.length, 2 * to - from);
    at++
  ) {
    const shape = robust[at] > 0 ? (half / (at - middle)) ** 2 : 0;
    sum += shape && shape * residuals[at];
    norm += shape * shape;
  }
  const height = (sum / norm) * Math.sign(residuals[Math.floor(middle)]);
  // The run ends at 4.7 standard deviations, and skirts would start near there.
  if (height > Math.max(2, 3 / Math.sqrt(norm)) * Math.sqrt(white[from]))
    return [bandAround(fit, trace, run, height)];
  return to - from > robust.length / fit.problem.spans.waves
    ? [bandAround(fit, trace, run, 0)]
    : [];
}

/** Runs whose mean residual stands out from that of other runs of their length: a scan statistic. */
function weakFeatures(fit: Fit, trace: number, deviations: number): Band[] {
  if (deviations === Infinity || !isNoisy(fit, trace)) return [];
  const { residuals } = fit.equations[trace];
  const { robust, white, level } = fit.noise[trace];
  const kept = new Int32Array(robust.length);
  const sums = new Float64Array(robust.length + 1);
  let count = 0;
  for (let at = 0; at < robust.length; at++) {
    if (!(robust[at] > 0)) continue;
    kept[count] = at;
    sums[count + 1] = sums[count++] + residuals[at] / Math.sqrt(white[at]);
  }
  const bands: Band[] = [];
  for (let width = SCAN.width; width < count / SCAN.runs; width *= 3) {
    const means = new Float64Array(count + 1 - width);
    for (let at = 0; at < means.length; at++)
      means[at] = Math.abs(sums[at + width] - sums[at]) / width;
    const limit = deviations * Math.max(median(means) / NORMAL_MEDIAN, width ** -0.5);
    for (const run of runsOf(means.length, (at) => means[at] > limit)) {
      const [from, to] = [kept[run.from], kept[run.to + width - 2] + 1];
      const height = limit * Math.sqrt(white[from]);
      if (height > NEGLIGIBLE * level[from])
        bands.push(bandAround(fit, trace, { from, to }, height / 3));
    }
  }
  return bands;
}
