/** How dense the knots may be, by whether the misfit falls as a spline's own error does. */

import { masked, mean } from "../../numeric/sums.js";
import { pooledMisfits } from "./misfit.js";
import type { Spans } from "./problem.js";
import { readsTa } from "./readings.js";
import { type Fit, refine, refit, structureOf } from "./refine.js";

export const GROWTH: Spans = { waves: 1.5, background: 2 };
/**
 * Denser knots must cut the errors' variance by this power of their number. A spline's own error
 * falls faster, even at a kink; errors of the bench, which no smooth amplifier explains, do not.
 */
const MIN_ORDER = 2;
/** A far slower fall is enough where traces that the knots were not fitted to bear it out. */
const CONFIRMED_ORDER = 0.25;

/** Makes one set of knots denser, up to `most` spans, as far as the readings call for it. */
export function chooseKnots(start: Fit, set: keyof Spans, most: number): Fit {
  let best = judge(start, set, most);
  for (let last = best; last.count < most; ) {
    const count = Math.min(Math.ceil(GROWTH[set] * last.count), most);
    const spans = { ...start.problem.spans, [set]: count };
    // One step to spare takes up what error of the splines the noise still hides.
    if (last.isExplained) return refit(last.fit, { spans }, 0);
    const next = judge(refit(last.fit, { spans }), set, most);
    const growth = Math.log(count / best.count);
    const [order, ofOthers] = [best.error - next.error, best.others - next.others].map(
      (fall) => fall / growth,
    );
    if (next.isExplained || order > MIN_ORDER || Math.min(order, ofOthers) > CONFIRMED_ORDER)
      best = next;
    // Ta's ripple may lie many steps ahead, but the waves' errors would have begun to fall.
    if (set === "waves" && last.error - next.error < CONFIRMED_ORDER * growth) break;
    last = next;
  }
  return best.fit === start ? start : refine(best.fit.problem, best.fit);
}

interface Judged {
  readonly fit: Fit;
  readonly count: number;
  /** The mean logarithm of noise plus misfit, in the traces that these knots follow and in the others. */
  readonly error: number;
  readonly others: number;
  /** Whether the former hold noise alone. */
  readonly isExplained: boolean;
}

function judge(fit: Fit, set: keyof Spans, most: number): Judged {
  const { readings, spans } = fit.problem;
  const pooled = pooledMisfits(readings, fit.misfits);
  const each = readings.traces.map((trace, at) => {
    const { white, typical } = fit.noise[at];
    // A ripple of Ta or the gain may lie far beyond the knots, where no long-run variance sees it.
    const misfit =
      set === "waves"
        ? pooled[at]
        : fit.misfits[at] + (structureOf(fit, at) * white.length) / most / typical ** 2;
    return {
      isOwn: set === "waves" ? trace.reflective : readsTa(readings, trace),
      misfit,
      error: Math.log(mean(masked(white, trace.usable)) / typical ** 2 + misfit),
    };
  });
  const [own, others] = [true, false].map((wanted) => each.filter(({ isOwn }) => isOwn === wanted));
  return {
    fit,
    count: spans[set],
    error: mean(own.map(({ error }) => error)),
    others: set === "waves" ? 0 : mean(others.map(({ error }) => error)) || 0,
    isExplained: own.every(({ misfit }) => misfit === 0),
  };
}
