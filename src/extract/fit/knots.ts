/** How dense the knots may be, by whether the misfit falls as a spline's own error does. */

import { median } from "../../numeric/median.js";
import { masked, mean } from "../../numeric/sums.js";
import { type Input, smoothedNoiseInput } from "./inputs.js";
import type { Spans } from "./problem.js";
import { readsTa, type Trace } from "./readings.js";
import { type Fit, pooledMisfits, refine, refit, structureOf } from "./refine.js";

export const GROWTH: Spans = { waves: 1.5, background: 2 };
/**
 * Denser knots must cut the errors' variance by this power of their number. A spline's own error
 * falls faster, even at a kink; errors of the bench, which no smooth amplifier explains, do not.
 */
const MIN_ORDER = 2;
/** Four or more sources allow knots dense enough to follow their own errors, so they must gain more. */
const [CHECKED, SPARE_ORDER] = [4, 4];
/** The variance of a cubic spline's own error falls by this power of its spans, at best. */
const SPLINE_ORDER = 8;
/** A file counts as smoothed where it departs from the first knots by this many times its noise. */
const SMOOTHED = 3;
export function structureRemoved(before: Fit, after: Fit, isIn: (trace: Trace) => boolean): number {
  const variances = before.problem.readings.traces.flatMap((trace, at) =>
    isIn(trace)
      ? (structureOf(before, at) - structureOf(after, at)) / before.noise[at].typical ** 2
      : [],
  );
  return Math.sqrt(Math.max(mean(variances), 0)) || 0;
}

/** In a file that was smoothed or resampled, the noise is slow, and no residual is left to show it. */
export function smoothedNoise({ problem: { readings }, noise }: Fit): Input[] {
  return readings.traces.flatMap((trace, at) => {
    const { white, scale, typical } = noise[at];
    const isSmoothed = scale * typical > SMOOTHED * Math.sqrt(median(masked(white, trace.usable)));
    return readsTa(readings, trace) && isSmoothed
      ? smoothedNoiseInput(readings, trace, scale * typical)
      : [];
  });
}

/** Makes one set of knots denser, up to `most` spans, as far as the readings call for it. */
export function chooseKnots(start: Fit, set: keyof Spans, most: number): Fit {
  const { traces, unknowns } = start.problem.readings;
  const bearsOn = (trace: Trace): boolean =>
    set === "waves" ? trace.reflective : readsTa(start.problem.readings, trace);
  const countOf = (fit: Fit): number => fit.problem.spans[set];
  const judge = (fit: Fit): { fit: Fit; error: number; checks: number[]; explained: boolean } => {
    const pooled = pooledMisfits(fit.problem.readings, fit.misfits);
    const misfits = set === "waves" ? pooled : fit.misfits;
    const own = traces.flatMap((trace, at) => {
      if (!bearsOn(trace)) return [];
      const { white, level, typical } = fit.noise[at];
      const relative = white.slice();
      for (let index = 0; index < white.length; index++)
        relative[index] /= level[index] * level[index];
      const noise = median(masked(relative, trace.usable));
      // A ripple of Ta or the gain may lie far beyond the knots, where no long-run variance sees it.
      const ripple =
        set === "waves" ? 0 : (structureOf(fit, at) * white.length) / most / typical ** 2;
      return { noise, misfit: misfits[at] + ripple, own: fit.misfits[at] };
    });
    return {
      fit,
      error: mean(own.map(({ noise, misfit }) => Math.log(noise + misfit))),
      // Dense knots let the waves fit any three sources, right or wrong. A spline's own error is in all.
      checks:
        set === "waves" && own.length >= CHECKED
          ? own
              .map(({ noise, own }) => Math.log(noise + own))
              .sort((a, b) => a - b)
              .slice(0, CHECKED)
          : [],
      explained: own.every(({ misfit }) => misfit === 0),
    };
  };
  // The matched load reads Ta directly, so no error can pass as its structure.
  const order = set === "background" && unknowns === "waves" ? 0 : MIN_ORDER;
  let best = judge(start);
  for (let last = best; countOf(last.fit) < most && (last === best || !last.explained); ) {
    const count = Math.min(Math.ceil(GROWTH[set] * countOf(last.fit)), most);
    const spans = { ...start.problem.spans, [set]: count };
    // One step to spare takes up what error of the splines the noise still hides.
    if (last.explained) return refit(last.fit, { spans }, 0);
    // With the last knots' whole misfit in the weights, the smoothing would keep that misfit alive.
    const fall = (countOf(last.fit) / count) ** SPLINE_ORDER;
    const misfits = last.fit.misfits.map((misfit, at) =>
      bearsOn(traces[at]) ? fall * misfit : misfit,
    );
    const next = judge(refit({ ...last.fit, misfits }, { spans }, 1));
    const price = order * Math.log(count / countOf(best.fit));
    const sparePrice = (SPARE_ORDER / MIN_ORDER) * price;
    const pays =
      next.error + price < best.error &&
      next.checks.every((value, at) => value + sparePrice < best.checks[at]);
    if (pays || next.explained) best = next;
    // Ta's ripple may lie many steps ahead, but the waves' errors would have begun to fall.
    if (set === "waves" && next.error > last.error - price / 8) break;
    last = next;
  }
  return best.fit === start ? start : refine(best.fit.problem, best.fit.setting, best.fit, 1);
}
