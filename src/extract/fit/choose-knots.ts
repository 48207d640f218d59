import { masked, mean } from "../../numeric/sums.js";
import { pooledMisfits } from "./misfit.js";
import { refineFit } from "./refine-fit.js";
import type { Fit, Smoothing, Spans } from "./types.js";

/** The fit starts with this many spans where the sources allow it. The penalty takes back the spare. */
export const FIRST_SPANS = 8;
export const MOST_SPANS = 128;
const GROWTH: Spans = { waves: 1.5, background: 2 };
const PASSES = 2;
/**
 * Denser knots must cut the errors' variance by this power of their number. A spline's own error
 * falls faster, even at a kink; errors of the bench, which no smooth amplifier explains, do not.
 */
const LEAST_ORDER = 1.5;
/** A misfit below this share of the noise's variance calls for no more knots. */
const NEGLIGIBLE = 0.1;

/** Dense enough knots let Tb, Re C and Im C fit any three sources, right or wrong. */
const WAVES = 3;

/** The logarithm of the errors' variance in the best source that is left to check the waves, if any. */
function errorOfSpare({ problem: { traces }, noise }: Fit, whites: readonly number[]): number[] {
  return noise
    .flatMap(({ misfit }, at) => (traces[at].telling ? { misfit, white: whites[at] } : []))
    .sort((a, b) => a.misfit - b.misfit)
    .slice(WAVES, WAVES + 1)
    .map(({ misfit, white }) => Math.log(white + misfit));
}

/** The mean logarithm of the errors' variance, with the misfits pooled and as each trace has them. */
function errorsOf(fit: Fit, set: keyof Spans): { logVariances: number[]; explained: boolean } {
  const misfits = pooledMisfits(fit);
  const whites = fit.noise.map(({ white, kept }) => mean(masked(white, kept)));
  const means = [misfits, fit.noise.map(({ misfit }) => misfit)].map((each) =>
    mean(whites.map((white, trace) => Math.log(white + each[trace]))),
  );
  return {
    logVariances: set === "waves" ? [...means, ...errorOfSpare(fit, whites)] : means,
    explained: whites.every((white, trace) => misfits[trace] <= NEGLIGIBLE * white),
  };
}

/** Makes one set of knots denser, up to `most` spans, as far as the readings call for it. */
export function chooseKnots(start: Fit, set: keyof Spans, most: number, fixed: Smoothing): Fit {
  const countOf = (fit: Fit): number => fit.solution.space.spans[set];
  // A lone curve is read directly, so no error can pass as its structure.
  const order = start.problem.groups.length > 1 ? LEAST_ORDER : 0;
  let best = { fit: start, ...errorsOf(start, set) };
  for (let last = best; countOf(last.fit) < most; ) {
    if (last.explained && last !== best) break;
    const count = Math.min(Math.ceil(GROWTH[set] * countOf(last.fit)), most);
    const fit = refineFit(last.fit, { ...start.solution.space.spans, [set]: count }, PASSES, fixed);
    // One step to spare takes up what error of the splines the noise still hides.
    if (last.explained) return fit;
    const next = { fit, ...errorsOf(fit, set) };
    const price = order * Math.log(count / countOf(best.fit));
    const pays = next.logVariances.every((value, at) => value + price < best.logVariances[at]);
    if (pays || (next.explained && last === best)) best = next;
    last = next;
  }
  return best.fit;
}
