/** The fit's choices, made by solving as often as needed. A budget's trials then keep them. */

import { attempt } from "../../errors.js";
import { addTo, masked, mean, rms, roughness, times } from "../../numeric/sums.js";
import type { ExtractOptions } from "../types.js";
import { type Identifiability, identifiabilityOf } from "./identifiability.js";
import { type Input, labelledInputs } from "./inputs.js";
import { chooseKnots, GROWTH, smoothedNoise, structureRemoved } from "./knots.js";
import { type LoadNoise, loadsShowRipple, withGainOfLoads } from "./load-gain.js";
import { cycleAveraged } from "./model.js";
import { fitProblem, type Spans } from "./problem.js";
import { type Readings, readsTa, type Trace, thinned } from "./readings.js";
import { type Fit, refine, refit } from "./refine.js";
import { fittedInputs, type UnstatedError, unstatedErrors } from "./revealed.js";
import { firstFit, noGain } from "./start.js";

export interface Prepared {
  readonly fit: Fit;
  /** The fit itself, or that of a long sweep thinned, which shows as well what a slow error does. */
  readonly sample: Fit;
  readonly identifiability: Identifiability;
  readonly unstated: readonly UnstatedError[];
  /** Structure that the knots follow, but that may be the noise of a smoothed file. */
  readonly unverified: readonly Input[];
  /** What each set of knots follows beyond the first knots, as an rms fraction of the level. */
  readonly fineStructure: Spans;
  /** The same on denser knots, where nothing shows that the chosen ones are enough. */
  readonly finer?: Fit;
  /** Where two loads give the gain at each frequency: the noise of each load, on its grid. */
  readonly loadNoise?: LoadNoise;
}

/** The fit starts with this many spans where the sources allow it. The penalty takes back the spare. */
const FIRST_SPANS = 8;
/** A longer sweep is thinned to this many readings while the knots are chosen. */
const MAX_CHOICE_POINTS = 4001;
/** |Γ| is averaged over this many cycles or more, where |Γ|² ripples by between these amounts. */
const AVERAGING = { cycles: 4, least: 2e-3, most: 0.1 };

export function prepare(given: Readings, options: ExtractOptions): Prepared {
  const identifiability = identifiabilityOf(given);
  const { maxSpans } = identifiability;
  const inputs = labelledInputs(given);
  const spans = {
    waves: options.spans ?? Math.min(FIRST_SPANS, maxSpans.waves),
    background: Math.min(FIRST_SPANS, maxSpans.background),
  };
  const sample = thinned(given, MAX_CHOICE_POINTS);
  let fit = firstFit(sample, spans, { inputs: [], smoothing: options.smoothing });
  const isPointwise = loadsShowRipple(fit);
  if (isPointwise) fit = withGainOfLoads(withGainOfLoads(fit).fit).fit;
  fit = withBestReflections(fit);

  fit = withFitted({ ...fit, setting: { ...fit.setting, inputs } }, []);
  const coarse = fit;
  fit = chooseKnots(fit, "background", maxSpans.background);
  const unverified =
    fit.problem.spans.background > 2 * spans.background ? smoothedNoise(coarse) : [];
  const beforeWaves = fit;
  if (options.spans === undefined && !given.loadsOnly)
    fit = chooseKnots(fit, "waves", maxSpans.waves);
  const fineStructure = {
    waves: structureRemoved(beforeWaves, fit, ({ reflective }) => reflective),
    background: structureRemoved(coarse, beforeWaves, (trace) => readsTa(given, trace)),
  };
  // Denser knots can mimic more.
  if (fit.problem.fitted.length > 0 && fit.problem.spans.waves > spans.waves)
    fit = withFitted(fit, []);

  const unstated = unstatedErrors(fit);
  const drift = unstated.find(({ kind }) => kind === "gain-drift");
  if (drift && !inputs.some(({ component }) => component === "gain-drift")) {
    fit = withFitted(fit, drift.inputs);
  }
  const chosen = fit;

  if (sample !== given) {
    const averaged = fit.problem.readings.traces;
    const traces = given.traces.map((own, at) =>
      averaged[at].cycleAveraged ? withAveraged(own) : own,
    );
    const problem = fitProblem({ ...given, traces }, fit.problem);
    const { coefficients, smoothing } = fit;
    fit = isPointwise
      ? { ...fit, problem }
      : refine(problem, fit.setting, { coefficients, smoothing, isNear: true }, 1);
  }
  const pointwise = isPointwise ? withGainOfLoads(fit) : undefined;
  fit = pointwise?.fit ?? fit;

  if (!fit.converged && given.unknowns !== "waves") throw noGain();
  const { waves, background } = fit.problem.spans;
  // One source alone cannot tell its own errors from the amplifier's finer structure.
  const lines = fit.misfits.filter((_, at) => given.traces[at].reflective);
  const isLimited =
    !given.loadsOnly && (waves >= maxSpans.waves || (lines.length === 1 && lines[0] > 0));
  const finer = isLimited
    ? attempt(() =>
        refit(fit, { spans: { waves: Math.ceil(GROWTH.waves * waves), background } }, 0),
      )
    : undefined;
  return {
    fit,
    sample: sample === given ? fit : chosen,
    identifiability,
    unstated,
    unverified,
    fineStructure,
    loadNoise: pointwise?.loadNoise,
    finer: finer instanceof Error ? undefined : finer,
  };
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
function withFitted(fit: Fit, further: UnstatedError["inputs"]): Fit {
  const inputs = [...fit.setting.inputs, ...further];
  if (inputs.length === 0) return fit;
  const { fitted, priors } = fittedInputs(
    fit,
    inputs.filter(({ parameter }) => parameter),
  );
  // A fitted input takes with it most of the misfit that it caused.
  const misfits =
    fitted.length > fit.problem.fitted.length
      ? fit.misfits.map((misfit) => misfit / 100)
      : fit.misfits;
  return refit({ ...fit, misfits, setting: { ...fit.setting, inputs, priors } }, { fitted }, 1);
}
