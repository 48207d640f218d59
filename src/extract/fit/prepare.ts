/** The fit's choices, made by solving as often as needed. A budget's trials then keep them. */

import { attempt } from "../../errors.js";
import { addTo, masked, mean, rms, roughness, times } from "../../numeric/sums.js";
import type { ExtractOptions } from "../types.js";
import { isSmoothed, labelledInputs } from "./file-errors.js";
import { type Identifiability, identifiabilityOf } from "./identifiability.js";
import type { Input } from "./inputs.js";
import { chooseKnots, GROWTH } from "./knots.js";
import { type LoadNoise, loadsShowRipple, withGainOfLoads } from "./load-gain.js";
import { leastMisfit, misfitsOf } from "./misfit.js";
import { cycleAveraged } from "./model.js";
import { type Feature, narrowFeatures, withoutFeatures } from "./narrow-features.js";
import { fitProblem, type Spans } from "./problem.js";
import { type Readings, readsTa, type Trace, thinned } from "./readings.js";
import { type Fit, refine, refit, settle, structureOf } from "./refine.js";
import { fittedInputs } from "./revealed.js";
import { firstFit, noGain } from "./start.js";
import { type UnstatedError, unstatedErrors } from "./unstated.js";

export interface Prepared {
  readonly fit: Fit;
  /** The fit itself, or that of a long sweep thinned, which shows as well what a slow error does. */
  readonly sample: Fit;
  /** The misfits that the uncertainty must cover. */
  readonly misfits: readonly number[];
  readonly identifiability: Identifiability;
  readonly unstated: readonly UnstatedError[];
  readonly features: readonly Feature[];
  /** What each set of knots follows beyond the first knots, as an rms fraction of the level. */
  readonly fineStructure: Spans;
  /** The same on denser knots, where nothing shows that the chosen ones are enough. */
  readonly finer?: Fit;
  /** Where two loads give the gain at each frequency: the noise of each load, on its grid. */
  readonly loadNoise?: LoadNoise;
}

/** The fit starts with this many spans where the sources allow it. The penalty takes back the spare. */
const FIRST_SPANS = 8;
/** A longer sweep is thinned to this many readings while the choices are made. */
const MAX_CHOICE_POINTS = 4001;
/** |Γ| is averaged over this many cycles or more, where |Γ|² ripples by between these amounts. */
const AVERAGING = { cycles: 4, least: 2e-3, most: 0.1 };

export function prepare(given: Readings, options: ExtractOptions): Prepared {
  const identifiability = identifiabilityOf(given);
  const { maxSpans } = identifiability;
  const spans = {
    waves: options.spans ?? Math.min(FIRST_SPANS, maxSpans.waves),
    background: Math.min(FIRST_SPANS, maxSpans.background),
  };
  const thin = thinned(given, MAX_CHOICE_POINTS);
  let fit = firstFit(thin, {
    spans,
    delay: 0,
    smoothing: options.smoothing,
    inputs: [],
    fitted: [],
  });
  const isPointwise = loadsShowRipple(fit);
  if (isPointwise) fit = withGainOfLoads(fit).fit;
  fit = withBestReflections(fit);
  const features = narrowFeatures(fit);
  if (features.length > 0) fit = refit(fit, {}, 2, withoutFeatures(fit.problem.readings, features));
  fit = withFitted(fit, labelledInputs(given));
  const corrected = errorToCorrect(fit);
  const coarse = corrected ? withFitted(fit, corrected.inputs) : fit;

  const middle = chooseKnots(coarse, "background", maxSpans.background);
  const isFixed = options.spans !== undefined || given.loadsOnly;
  fit = isFixed ? middle : chooseKnots(middle, "waves", maxSpans.waves);
  const fineStructure = {
    waves: structureRemoved(middle, fit, ({ reflective }) => reflective),
    background: structureRemoved(coarse, middle, (trace) => readsTa(given, trace)),
  };
  // Denser knots can mimic more.
  if (fit.problem.fitted.length > 0 && fit.problem.spans.waves > spans.waves)
    fit = withFitted(fit, []);
  const sample = hasMisfit(fit) ? settle(fit.problem, fit, 2) : fit;
  const unstated = unstatedErrors(sample).filter(({ kind }) => kind !== corrected?.kind);

  fit = thin === given ? sample : onAll(withoutFeatures(given, features), sample);
  const pointwise = isPointwise ? withGainOfLoads(fit) : undefined;
  fit = pointwise?.fit ?? fit;
  if (!fit.converged && given.unknowns !== "waves") throw noGain();
  // In a smoothed file denser knots may only follow the noise, so what the first ones left still counts.
  const left = misfitsOn(given, coarse);
  const misfits = given.traces.map((trace, at) =>
    Math.max(fit.misfits[at], readsTa(given, trace) && isSmoothed(trace) ? left[at] : 0),
  );
  return {
    fit,
    sample: thin === given ? fit : sample,
    misfits,
    identifiability,
    unstated: corrected ? [corrected, ...unstated] : unstated,
    features: [...features, ...narrowFeatures(fit)],
    fineStructure,
    finer: finerFit(fit, maxSpans.waves, options),
    loadNoise: pointwise?.loadNoise,
  };
}

const hasMisfit = ({ misfits, noise }: Fit): boolean =>
  misfits.some((misfit, at) => misfit > leastMisfit(noise[at]));

/** A gain or an offset that is not stated would bend the curves. The two look alike, so at most one is fitted. */
function errorToCorrect(fit: Fit): UnstatedError | undefined {
  const isStated = fit.problem.inputs.some(({ component }) => component === "gain-drift");
  if (isStated || !hasMisfit(fit)) return undefined;
  const found = unstatedErrors(fit).filter(({ isClear }) => isClear);
  return ["gain-drift", "offset"].flatMap((wanted) =>
    found.filter(({ kind }) => kind === wanted),
  )[0];
}

/** A slow error's long-run variance grows with the number of readings. */
const misfitsOn = ({ traces }: Readings, { misfits, noise }: Fit): number[] =>
  misfits.map((misfit, at) => (misfit * traces[at].usable.length) / noise[at].level.length);

/** The fit of all of a long sweep's readings, with the choices that its sample made. */
function onAll(readings: Readings, sample: Fit): Fit {
  const chosen = sample.problem.readings.traces;
  const traces = readings.traces.map((own, at) =>
    chosen[at].cycleAveraged ? withAveraged(own) : own,
  );
  const problem = fitProblem({ ...readings, traces }, sample.problem);
  const start = { ...sample, problem, misfits: misfitsOn(readings, sample) };
  // Where the loads give the gain, there is nothing to solve until they have done so anew.
  if (chosen[0].gain && !traces[0].gain) return start;
  return (hasMisfit(sample) ? settle : refine)(problem, start, 1);
}

function finerFit(fit: Fit, maxSpans: number, options: ExtractOptions): Fit | undefined {
  const { readings, spans } = fit.problem;
  const lines = fit.misfits.filter((_, at) => readings.traces[at].reflective);
  const isForced = options.spans !== undefined || options.smoothing !== undefined;
  // One source alone cannot tell its own errors from the amplifier's finer structure.
  const isUnchecked = (isForced || lines.length === 1) && lines.some((misfit) => misfit > 0);
  if (readings.loadsOnly || (spans.waves < maxSpans && !isUnchecked)) return undefined;
  // The ripple of a stated error must count as misfit here, or the denser knots would follow it.
  const misfits = misfitsOf(fit, fit.noise, fit.problem.fitted).map((own, at) =>
    Math.max(own, fit.misfits[at]),
  );
  const waves = Math.max(Math.ceil(GROWTH.waves * spans.waves), Math.min(FIRST_SPANS, maxSpans));
  const finer = attempt(() =>
    refit({ ...fit, misfits }, { spans: { ...spans, waves }, smoothing: undefined }, 0),
  );
  return finer instanceof Error ? undefined : finer;
}

function structureRemoved(before: Fit, after: Fit, isIn: (trace: Trace) => boolean): number {
  if (before === after) return 0;
  const variances = before.problem.readings.traces.flatMap((trace, at) =>
    isIn(trace)
      ? (structureOf(before, at) - structureOf(after, at)) / before.noise[at].typical ** 2
      : [],
  );
  return Math.sqrt(Math.max(mean(variances), 0)) || 0;
}

const withAveraged = (trace: Trace): Trace => ({
  ...trace,
  reflection: cycleAveraged(trace, trace.delay),
  cycleAveraged: true,
});

/**
 * A VNA's residual errors make a plain line's |Γ| ripple, and the thermal noise of that false loss
 * would pass as C. A lossy connector's ripple is real. The readings tell which, at twice the delay.
 */
function withBestReflections(fit: Fit): Fit {
  const { readings } = fit.problem;
  const span = readings.band.stop - readings.band.start;
  const traces = readings.traces.map((trace) => {
    if (readings.unknowns === "gain-and-offset" || trace.delay * span < AVERAGING.cycles)
      return trace;
    const averaged = withAveraged(trace);
    const squares = ({ reflection: { re, im } }: Trace): Float64Array =>
      addTo(times(re, re), im, im);
    const ripple = addTo(squares(trace), squares(averaged), -1);
    const noise = rms(roughness(ripple));
    const amplitude = Math.sqrt(2 * (rms(ripple) ** 2 - noise ** 2));
    const least = Math.max(noise, AVERAGING.least);
    return amplitude > least && amplitude < AVERAGING.most ? averaged : trace;
  });
  if (!traces.some((trace) => trace.cycleAveraged)) return fit;
  const other = refit(fit, {}, 1, { ...readings, traces });
  // Averaging also removes trace noise, so only what lies beyond the white noise counts.
  const excessOf = ({ equations, noise }: Fit): number =>
    mean(
      equations.map(({ residuals }, at) => {
        const kept = masked(residuals, noise[at].kept);
        return rms(kept) ** 2 - rms(roughness(kept)) ** 2;
      }),
    );
  return excessOf(other) < excessOf(fit) ? other : fit;
}

/** Fits those of the stated gains and delays, and of these further inputs, that the readings reveal. */
function withFitted(fit: Fit, further: readonly Input[]): Fit {
  const inputs = [...fit.problem.inputs, ...further];
  if (inputs.length === 0) return fit;
  const { fitted, priors } = fittedInputs(
    fit,
    inputs.filter(({ parameter }) => parameter),
  );
  // The misfit that the inputs caused would keep the readings from outweighing their priors.
  const misfits = fit.misfits.map((misfit) => (further.length > 0 ? 0 : misfit));
  return refit({ ...fit, misfits }, { inputs, fitted, priors }, 2);
}
