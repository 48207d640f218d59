/** The fit's choices, made by solving as often as needed. A budget's trials then keep them. */

import { attempt, MethodRefusal } from "../../errors.js";
import { indexRange } from "../../numeric/index-range.js";
import { interpolate } from "../../numeric/interpolate.js";
import { interpolateCubic } from "../../numeric/interpolate-cubic.js";
import { linspace } from "../../numeric/linspace.js";
import { median, quantile } from "../../numeric/median.js";
import { dot, evenParts, masked, mean, rms } from "../../numeric/sums.js";
import { meanDelay } from "../../rf/delay.js";
import type { ExtractOptions } from "../types.js";
import { type Identifiability, identifiabilityOf } from "./identifiability.js";
import { type Input, labelledInputs, smoothedNoiseInput } from "./inputs.js";
import { C_IM, C_RE, cycleAveraged, GAIN, TA } from "./model.js";
import { informationOf, valuesOf } from "./normal-equations.js";
import {
  carryOver,
  centresOf,
  type FitProblem,
  fitProblem,
  type Spans,
  type Structure,
} from "./problem.js";
import {
  hasTwoTemperatures,
  isLoad,
  type Readings,
  readsTa,
  type Series,
  type Trace,
  thinned,
} from "./readings.js";
import {
  type Fit,
  groupsOf,
  keptOf,
  noiseOf,
  openProblem,
  pooledMisfits,
  refine,
  type Setting,
  structureOf,
} from "./refine.js";
import { fittedInputs, type UnstatedError, unstatedErrors } from "./revealed.js";
import { factorise, MIN_SMOOTHING, penaltyOf, solve } from "./solve.js";
import { quantileWeights, roughness } from "./weights.js";

export interface Prepared {
  readonly fit: Fit;
  readonly identifiability: Identifiability;
  readonly unstated: readonly UnstatedError[];
  /** Structure that the knots follow, but that may be the noise of a smoothed file. */
  readonly unverified: readonly Input[];
  /** What each set of knots follows beyond the first knots, as an rms fraction of the level. */
  readonly fineStructure: Spans;
  /** The same on denser knots than the sources allow, where those limit the fit. */
  readonly finer?: Fit;
  /** Where two loads give the gain at each frequency: the noise of each load, on its grid. */
  readonly loadNoise?: LoadNoise;
}

type LoadNoise = readonly (Float64Array | undefined)[];

/** The fit starts with this many spans where the sources allow it. The penalty takes back the spare. */
const FIRST_SPANS = 8;
const GROWTH: Spans = { waves: 1.5, background: 2 };
/**
 * Denser knots must cut the errors' variance by this power of their number. A spline's own error
 * falls faster, even at a kink; errors of the bench, which no smooth amplifier explains, do not.
 */
const MIN_ORDER = 2;
/** Four or more sources allow knots dense enough to follow their own errors, so they must gain more. */
const SPARE_ORDER = 5;
/** The variance of a cubic spline's own error falls by this power of its spans, at best. */
const SPLINE_ORDER = 8;
/** A longer sweep is thinned to this many readings while the knots are chosen. */
const MAX_CHOICE_POINTS = 4001;
/** C's delay is taken from the last solution, until it moves by less than this across the band. */
const DELAY = { passes: 4, cycles: 0.1 };
/** A file counts as smoothed where it departs from the first knots by this many times its noise. */
const SMOOTHED = 3;
const START = { passes: 5, stiff: 1e-2, smoothing: 1e-4, quantile: 0.25 };
/** Loads show the gain's ripple where they correlate by this many standard deviations. */
const SHARED_RIPPLE = 3;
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

  if (sample !== given) {
    const averaged = fit.problem.readings.traces;
    const traces = given.traces.map((own, at) =>
      averaged[at].cycleAveraged ? withAveraged(own) : own,
    );
    const problem = fitProblem({ ...given, traces }, fit.problem);
    const { coefficients, smoothing } = fit;
    fit = isPointwise
      ? { ...fit, problem }
      : refine(problem, fit.setting, { coefficients, smoothing }, 1);
  }
  const pointwise = isPointwise ? withGainOfLoads(fit) : undefined;
  fit = pointwise?.fit ?? fit;

  const unstated = unstatedErrors(fit);
  const drift = unstated.find(({ kind }) => kind === "gain-drift");
  if (drift && !inputs.some(({ component }) => component === "gain-drift")) {
    fit = withFitted(fit, drift.inputs);
  }
  if (!fit.converged && given.unknowns !== "waves") throw noGain();
  const { waves, background } = fit.problem.spans;
  const isLimited = !given.loadsOnly && waves >= maxSpans.waves;
  const finer = isLimited
    ? attempt(() =>
        refit(fit, { spans: { waves: Math.ceil(GROWTH.waves * waves), background } }, 0),
      )
    : undefined;
  return {
    fit,
    identifiability,
    unstated,
    unverified,
    fineStructure,
    loadNoise: pointwise?.loadNoise,
    finer: finer instanceof Error ? undefined : finer,
  };
}

const noGain = (): MethodRefusal =>
  new MethodRefusal(
    "no positive gain explains the readings; check each source's temperature and that the noise is in a linear unit, or add a matched load at two temperatures",
  );

function refit(
  fit: Fit,
  change: Partial<Structure>,
  passes: number,
  readings = fit.problem.readings,
): Fit {
  const problem = fitProblem(readings, { ...fit.problem, ...change });
  const coefficients = carryOver(fit.problem, fit.coefficients, problem);
  return refine(problem, fit.setting, { ...fit, coefficients }, passes);
}

/** A line at the amplifier's input may turn C faster than the splines can follow, but S11 with it. */
function firstFit(readings: Readings, spans: Spans, setting: Setting): Fit {
  const { band, traces, loadsOnly } = readings;
  const from = (delay: number): Fit => {
    const problem = fitProblem(readings, { spans, delay, fitted: [] });
    const smoothing = groupsOf(problem).map(() => START.smoothing);
    const [start, passes] =
      readings.unknowns === "waves"
        ? [firstTa(problem), START.passes]
        : [firstGain(problem), 2 * START.passes];
    let fit = refine(
      problem,
      setting,
      { coefficients: quantileFit(problem, start, passes), smoothing },
      0,
    );
    for (let pass = 0; pass < DELAY.passes; pass++) {
      const next = loadsOnly ? 0 : delayOfCorrelation(fit);
      const hasSettled =
        Math.abs(next - fit.problem.delay) * (band.stop - band.start) < DELAY.cycles;
      fit = refit(
        { ...fit, noise: noiseOf(fit.problem, fit.equations) },
        { delay: next },
        pass === 0 ? 1 : 0,
      );
      if (hasSettled) break;
    }
    // Only now are the residuals small enough for weak interference to show.
    const coefficients = quantileFit(fit.problem, fit.coefficients, 2 * START.passes, fit);
    const noise = noiseOf(fit.problem, fit.problem.linearise(coefficients));
    return refine(
      fit.problem,
      setting,
      { ...fit, coefficients, noise },
      noise.some(({ crowding }) => crowding) ? 3 : 1,
    );
  };
  const plain = from(0);
  const delay = loadsOnly ? 0 : meanDelay(traces[0].frequencies, traces[0].s11);
  if ((delay - plain.problem.delay) * (band.stop - band.start) < 1) return plain;
  const turned = from(delay);
  const errorOf = ({ noise }: Fit): number => mean(noise.map(({ scale }) => Math.log(scale)));
  return errorOf(turned) < errorOf(plain) ? turned : plain;
}

/** A causal input network keeps it from being negative. */
function delayOfCorrelation({ problem: { layout, spans, delay }, coefficients }: Fit): number {
  const grid = linspace(layout.band.start, layout.band.stop, 8 * spans.waves + 1);
  const [re, im] = [C_RE, C_IM].map((curve) => valuesOf(layout, coefficients, curve, grid));
  return Math.max(0, delay + meanDelay(grid, { re, im }));
}

/** Quantile regression by reweighted steps. Interference in a load may move its Ta either way. */
function quantileFit(
  problem: FitProblem,
  start: Float64Array,
  passes: number,
  earlier?: Fit,
): Float64Array {
  const { layout, readings } = problem;
  const smoothing = groupsOf(problem).map(({ curves }) => ({
    curves,
    weight: earlier ? START.smoothing : START.stiff,
  }));
  let coefficients = start;
  for (let pass = 0; pass < passes; pass++) {
    const equations = problem.linearise(coefficients);
    const weights = readings.traces.map((trace, at) =>
      quantileWeights(
        earlier ? keptOf(earlier, at) : trace.usable,
        equations[at].residuals,
        trace.source ? START.quantile : 0.5,
      ),
    );
    const information = informationOf(layout, equations, weights);
    const penalty = penaltyOf(layout, information, smoothing);
    const factor = factorise(information, penalty);
    const solution =
      factor &&
      solve(
        { ...problem, linearise: () => equations },
        { start: coefficients, weights, penalty, factor, maxSteps: 1 },
      );
    if (!solution) throw readings.unknowns === "waves" ? openProblem() : noGain();
    coefficients = solution.coefficients;
  }
  return coefficients;
}

/** The matched result's Ta, by its median near each knot, and no other wave. */
function firstTa({ layout, readings }: FitProblem): Float64Array {
  const { frequencies, power, usable } = readings.traces[readings.traces.length - 1];
  const [grid, ta] = [masked(frequencies, usable), masked(power, usable)];
  const parts = evenParts(grid.length, Math.min(grid.length, layout.indices[TA].length));
  const middles = (values: Float64Array): Float64Array =>
    Float64Array.from(parts, ({ from, to }) => median(values.subarray(from, to)));
  const coefficients = new Float64Array(layout.first.length);
  interpolate(middles(grid), middles(ta), centresOf(layout, TA)).forEach((value, at) => {
    coefficients[layout.indices[TA][at]] = value;
  });
  return coefficients;
}

/** In each span, the straight line of the readings against what the sources emit, loads first. */
function firstGain({ layout, readings }: FitProblem): Float64Array {
  const centres = centresOf(layout, GAIN);
  const inner = linspace(layout.band.start, layout.band.stop, 2 * centres.length + 1);
  const lines = Array.from(inner.subarray(1), (stop, at) => {
    const points = readings.traces.flatMap((trace) => {
      const { from, to } = indexRange(trace.frequencies, inner[at], stop);
      const within = (values: Float64Array): Float64Array =>
        masked(values.subarray(from, to), trace.usable.subarray(from, to));
      const delivered = Math.max(1 - trace.magnitude ** 2, 0.01);
      const y = quantile(within(trace.power), START.quantile);
      const x = delivered * mean(within(trace.noiseTemperature));
      return Number.isFinite(y) ? { x, y, weight: delivered ** 4 } : [];
    });
    const sum = (term: (point: { x: number; y: number }) => number): number =>
      points.reduce((total, point) => total + point.weight * term(point), 0);
    const [x, y] = [sum(({ x }) => x) / sum(() => 1), sum(({ y }) => y) / sum(() => 1)];
    const slope =
      sum((point) => (point.x - x) * (point.y - y)) / sum((point) => (point.x - x) ** 2);
    return { frequency: (inner[at] + stop) / 2, slope, intercept: y / slope - x };
  });
  const rising = lines.filter(({ slope }) => slope > 0);
  if (
    2 * rising.length < lines.filter(({ slope }) => Number.isFinite(slope)).length ||
    !rising[0]
  ) {
    throw noGain();
  }
  const coefficients = new Float64Array(layout.first.length);
  const fill = (curve: number, values: number[]): void => {
    const known = Float64Array.from(rising, ({ frequency }) => frequency);
    interpolate(known, Float64Array.from(values), centres).forEach((value, at) => {
      coefficients[layout.indices[curve][at]] = value;
    });
  };
  fill(
    GAIN,
    rising.map(({ slope }) => Math.log(slope)),
  );
  if (readings.unknowns === "gain-and-offset")
    fill(
      TA,
      rising.map(({ intercept }) => intercept),
    );
  return coefficients;
}

/** Whether the coldest and the hottest load's residuals correlate, as a gain that ripples leaves them. */
function loadsShowRipple(fit: Fit): boolean {
  const {
    problem: { readings },
    equations,
    noise,
  } = fit;
  const loads = readings.traces.filter(isLoad);
  if (readings.unknowns !== "gain" || !hasTwoTemperatures(loads)) return false;
  const byKelvin = loads.toSorted((a, b) => mean(a.noiseTemperature) - mean(b.noiseTemperature));
  const ends = [byKelvin[0], byKelvin[byKelvin.length - 1]].map((load) => {
    const at = readings.traces.indexOf(load);
    const { level, crowding } = noise[at];
    const kept = keptOf({ noise }, at);
    const relative = equations[at].residuals.map((value, index) => value / level[index]);
    return { grid: masked(load.frequencies, kept), values: masked(relative, kept), crowding };
  });
  // Weak carriers are in both loads too.
  if (ends.every(({ crowding }) => crowding && median(crowding) > 0.1)) return false;
  // Two loads can share a slow ripple out between the gain and Ta, which hides the correlation.
  if (loads.length === 2 && loads.some((load) => fit.misfits[readings.traces.indexOf(load)] > 0))
    return true;
  const [a, b] = ends.map(({ grid, values }) => interpolate(grid, values, ends[0].grid));
  const count = Math.min(...ends.map(({ grid }) => grid.length));
  return dot(a, b) / Math.sqrt(dot(a, a) * dot(b, b)) > SHARED_RIPPLE / Math.sqrt(count);
}

/**
 * Takes the gain at each frequency from the loads, as their readings over their predicted noise. The
 * gain's curve then only corrects for the error of that prediction.
 */
function withGainOfLoads(fit: Fit): { fit: Fit; loadNoise: LoadNoise } {
  const { problem } = fit;
  const { readings } = problem;
  problem.linearise(fit.coefficients);
  const loadNoise = readings.traces.map((trace, at) => {
    const [whole, by] = [
      problem.predictions[at].columns[GAIN],
      isLoad(trace) && problem.sensitivities(at),
    ];
    return by ? whole.map((value, index) => value / by.byReceiverNoise[index]) : undefined;
  });
  const gains = gainOfLoads(readings.traces, readings.traces, loadNoise);
  const traces = readings.traces.map((trace, at) => ({
    ...trace,
    gain: gains[at].map((gain) => (gain > 0 ? gain : 1)),
    usable: trace.usable.map((usable, index) => usable & Number(gains[at][index] > 0)),
  }));
  const coefficients = fit.coefficients.slice();
  for (const index of problem.layout.indices[GAIN]) coefficients[index] = 0;
  const smoothing = fit.smoothing.with(-1, MIN_SMOOTHING);
  const next = fitProblem({ ...readings, traces }, problem);
  return { fit: refine(next, fit.setting, { coefficients, smoothing }, 1), loadNoise };
}

/** The loads' mean gain on each trace's grid, or NaN where one of them has no reading. */
export function gainOfLoads(
  traces: readonly Trace[],
  series: readonly Series[],
  loadNoise: LoadNoise,
): Float64Array[] {
  const logs = loadNoise.flatMap((noise, at) => {
    if (!noise) return [];
    const { frequencies, usable } = traces[at];
    const log = noise.map((kelvin, index) =>
      usable[index] ? Math.log(series[at].power[index] / kelvin) : NaN,
    );
    return { frequencies, log };
  });
  const byGrid = new Map<Float64Array, Float64Array>();
  return traces.map(({ frequencies: grid }) => {
    const known = byGrid.get(grid);
    if (known) return known;
    const each = logs.map(({ frequencies, log }) =>
      frequencies === grid ? log : interpolateCubic(frequencies, log, grid),
    );
    const gain = grid.map((_, at) =>
      Math.exp(each.reduce((sum, log) => sum + log[at], 0) / each.length),
    );
    byGrid.set(grid, gain);
    return gain;
  });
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
      re.map((value, at) => value * value + im[at] * im[at]);
    const steady = squares(averaged);
    const ripple = squares(trace).map((value, at) => value - steady[at]);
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
        const kept = residuals.filter((_, index) => noise[at].robust[index] > 0);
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

function structureRemoved(before: Fit, after: Fit, isIn: (trace: Trace) => boolean): number {
  const variances = before.problem.readings.traces.flatMap((trace, at) =>
    isIn(trace)
      ? (structureOf(before, at) - structureOf(after, at)) / before.noise[at].typical ** 2
      : [],
  );
  return Math.sqrt(Math.max(mean(variances), 0)) || 0;
}

/** In a file that was smoothed or resampled, the noise is slow, and no residual is left to show it. */
function smoothedNoise({ problem: { readings }, noise }: Fit): Input[] {
  return readings.traces.flatMap((trace, at) => {
    const { white, scale, typical } = noise[at];
    const isSmoothed = scale * typical > SMOOTHED * Math.sqrt(median(masked(white, trace.usable)));
    return readsTa(readings, trace) && isSmoothed
      ? smoothedNoiseInput(readings, trace, scale * typical)
      : [];
  });
}

/** Makes one set of knots denser, up to `most` spans, as far as the readings call for it. */
function chooseKnots(start: Fit, set: keyof Spans, most: number): Fit {
  const { traces, unknowns } = start.problem.readings;
  const bearsOn = (trace: Trace): boolean =>
    set === "waves" ? trace.reflective : readsTa(start.problem.readings, trace);
  const countOf = (fit: Fit): number => fit.problem.spans[set];
  const judge = (fit: Fit): { fit: Fit; error: number; spare: number; explained: boolean } => {
    const pooled = pooledMisfits(fit.problem.readings, fit.misfits);
    const misfits = set === "waves" ? pooled : fit.misfits;
    const own = traces.flatMap((trace, at) => {
      const { white, level, typical } = fit.noise[at];
      const noise = median(
        masked(
          white.map((value, index) => value / level[index] ** 2),
          trace.usable,
        ),
      );
      // A ripple of Ta or the gain may lie far beyond the knots, where no long-run variance sees it.
      const ripple =
        set === "waves" ? 0 : (structureOf(fit, at) * white.length) / most / typical ** 2;
      return bearsOn(trace) ? { noise, misfit: misfits[at] + ripple, own: fit.misfits[at] } : [];
    });
    return {
      fit,
      error: mean(own.map(({ noise, misfit }) => Math.log(noise + misfit))),
      // Dense knots let the waves fit any three sources, right or wrong, so the fourth best must gain too.
      spare:
        (set === "waves" &&
          own.map(({ noise, own }) => Math.log(noise + own)).sort((a, b) => a - b)[3]) ||
        NaN,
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
    const pays = next.error + price < best.error && !(next.spare + sparePrice >= best.spare);
    if (pays || next.explained) best = next;
    // Ta's ripple may lie many steps ahead, but the waves' errors would have begun to fall.
    if (set === "waves" && next.error > last.error - price / 8) break;
    last = next;
  }
  return best.fit === start ? start : refine(best.fit.problem, best.fit.setting, best.fit, 1);
}
