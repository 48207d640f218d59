import { NoisewaveError } from "../../errors.js";
import type { TrialEstimate } from "../../extract/types.js";
import { mean, sampleVariance } from "../../numeric/sums.js";
import { BUDGET_QUANTITIES } from "../../rf/budget-quantities.js";
import { firstUnphysical } from "../../rf/noise-waves.js";
import type { Variate } from "../../virtual-instruments/trial-draws.js";
import { bandSums, type Truth } from "./quantities.js";
import type { ExtractedTrial, TrialSteps } from "./trials.js";

// Linear propagation in place of trials. Apart from its noise a trial draws a few dozen numbers, and
// the waves that are found are nearly linear in them. One probe for each gives its sensitivity
// (GUM 5.1.4). The first trials are run as well: they check the prediction, and lend later trials
// what it leaves out, which is the noise and the curvature.

/** The trials that are run grow through these, until they bear the prediction out. */
const CHECKS = [16, 32, 64, 128];
/** Probes and checks may cost this fraction of the run that they replace. */
const MAX_EFFORT = 1 / 3;
/** Probes and checks are held in memory, at 32 bytes for each frequency. */
const MAX_KEPT_FREQUENCIES = 2 ** 21;
/**
 * What the prediction may add to a figure's standard error: half of the run's own, which raises it
 * by 12 %, or a hundredth of the figure, or a millionth of the quantity.
 */
const TOLERANCE = { ofRun: 0.5, ofFigure: 0.01, ofQuantity: 1e-6 };
/** The trials that `ofFigure` is for. A longer run is asked for in order to be more precise. */
const USUAL_TRIALS = 1000;
/** The probes keep this trial's noise and other draws. Trial 0 steps its controller, and so differs. */
const REFERENCE = 1;

/** The same bench with its later trials predicted, where the first trials show that this holds. */
export function withLinearTrials(steps: TrialSteps, trials: number): TrialSteps {
  const variates = new Map<string, Variate>();
  const first = steps.extract(REFERENCE, (label, variate) => {
    variates.set(label, variate);
    return variate(REFERENCE);
  });
  if (first instanceof NoisewaveError) return steps;
  const { truth, flags } = { truth: first.truth, flags: [...first.estimate.flags] };
  const drawsOf = (trial: number): number[] => [...variates.values()].flatMap((own) => own(trial));
  const centre = drawsOf(REFERENCE);
  const affordable = Math.min(MAX_EFFORT * trials, MAX_KEPT_FREQUENCIES / flags.length);
  const checks = CHECKS.filter((count) => centre.length + count <= affordable);
  if (checks.length === 0) return steps;

  // A trial that lost a line, or has other flags or another amplifier, is no small change.
  const wavesOf = (trial: ExtractedTrial | NoisewaveError): Float64Array | undefined =>
    trial instanceof NoisewaveError ||
    trial.oscillated ||
    trial.truth !== truth ||
    trial.estimate.flags.some((flag, at) => flag !== flags[at])
      ? undefined
      : joined(trial.estimate);
  const reference = wavesOf(first);
  const slopes = reference && sensitivities(steps, variates, reference, wavesOf);
  if (!slopes) return steps;

  const waves = new Float64Array(reference.length);
  const predicted = { truth, oscillated: false, estimate: { flags, waves: split(waves) } };
  const predict = (trial: number, start: Float64Array, sign = 1): Float64Array => {
    const changes = drawsOf(trial).map((value, at) => sign * (value - centre[at]));
    return combine(waves, start, slopes, changes);
  };
  const squaresOf = (trial: ExtractedTrial): number[] => meanSquares(steps, trial);

  // Each is a real trial's waves, taken back to the reference's draws.
  const remainders: Float64Array[] = [];
  const real: number[][] = [];
  for (const count of checks) {
    while (real.length < count) {
      const trial = steps.extract(real.length);
      const found = wavesOf(trial);
      if (!found) return steps;
      remainders.push(predict(real.length, found, -1).slice());
      real.push(squaresOf(trial as ExtractedTrial));
    }
    const usual = combine(
      new Float64Array(waves.length),
      new Float64Array(waves.length),
      remainders,
      remainders.map(() => 1 / count),
    );
    const linear = real.map((_, trial) => {
      predict(trial, usual);
      return squaresOf(predicted);
    });
    if (!agrees(real, linear, trials, truth)) continue;
    return {
      ...steps,
      extract: (trial) => {
        predict(trial, remainders[trial % count]);
        return isStillPhysical(predicted.estimate) ? predicted : steps.extract(trial);
      },
    };
  }
  return steps;
}

/** The change of the waves with each drawn number, from the farthest that the first trials take it. */
function sensitivities(
  steps: TrialSteps,
  variates: ReadonlyMap<string, Variate>,
  reference: Float64Array,
  wavesOf: (trial: ExtractedTrial | NoisewaveError) => Float64Array | undefined,
): Float64Array[] | undefined {
  const slopes: Float64Array[] = [];
  for (const [probed, variate] of variates) {
    const own = variate(REFERENCE);
    const others = Array.from({ length: CHECKS[0] }, (_, trial) => variate(trial));
    for (const [part, value] of own.entries()) {
      const changes = others.map((other) => other[part] - value);
      const change = changes.reduce((a, b) => (Math.abs(b) > Math.abs(a) ? b : a));
      const moved = wavesOf(
        steps.extract(REFERENCE, (label, each) =>
          label === probed ? own.with(part, value + change) : each(REFERENCE),
        ),
      );
      if (!moved) return undefined;
      for (let at = 0; at < moved.length; at++) {
        moved[at] = change === 0 ? 0 : (moved[at] - reference[at]) / change;
      }
      slopes.push(moved);
    }
  }
  return slopes;
}

/** Ta, Tb, Re C and Im C, one after another. */
function joined({ waves: { ta, tb, correlation } }: TrialEstimate): Float64Array {
  const all = new Float64Array(4 * ta.length);
  [ta, tb, correlation.re, correlation.im].forEach((values, at) => {
    all.set(values, at * ta.length);
  });
  return all;
}

function split(all: Float64Array): TrialEstimate["waves"] {
  const points = all.length / 4;
  const [ta, tb, re, im] = [0, 1, 2, 3].map((at) => all.subarray(at * points, (at + 1) * points));
  return { ta, tb, correlation: { re, im } };
}

/** start + Σ factor·term. Four terms at a time spare most of the passes through `sum`. */
function combine(
  sum: Float64Array,
  start: Float64Array,
  terms: readonly Float64Array[],
  factors: readonly number[],
): Float64Array {
  sum.set(start);
  for (let next = 0; next < terms.length; next += 4) {
    const [a, b = a, c = a, d = a] = terms.slice(next, next + 4);
    const [p, q = 0, r = 0, s = 0] = factors.slice(next, next + 4);
    for (let at = 0; at < sum.length; at++) {
      sum[at] += p * a[at] + q * b[at] + r * c[at] + s * d[at];
    }
  }
  return sum;
}

/** Each quantity's mean square error over the band. */
function meanSquares({ judge }: TrialSteps, trial: ExtractedTrial): number[] {
  const errors = judge(trial);
  return Array.from({ length: errors.errors.length / errors.flags.length }, (_, place) => {
    const [points, , squares] = bandSums(errors, place);
    return squares / points || 0;
  });
}

/** The prediction is a control variate: only the scatter of real minus linear is left to chance. */
function agrees(real: number[][], linear: number[][], trials: number, truth: Truth): boolean {
  const points = truth.waves.ta.length;
  return real[0].every((_, place) => {
    const squares = real.map((trial) => trial[place]);
    const misses = squares.map((square, trial) => square - linear[trial][place]);
    const cells = truth.cells.subarray(place * points, (place + 1) * points);
    const size = BUDGET_QUANTITIES[place] === "phiC" ? 1 : mean(cells.filter(Number.isFinite));
    const rms = Math.sqrt(mean(squares));
    const allowed = Math.max(
      TOLERANCE.ofRun * Math.sqrt(sampleVariance(squares) / trials),
      2 * rms * TOLERANCE.ofFigure * rms * Math.min(1, Math.sqrt(USUAL_TRIALS / trials)),
      2 * rms * TOLERANCE.ofQuantity * (size || 0),
    );
    return Math.sqrt(sampleVariance(misses) / misses.length) <= allowed;
  });
}

function isStillPhysical({ waves, flags }: TrialEstimate): boolean {
  for (let at = firstUnphysical(waves); at >= 0; at = firstUnphysical(waves, at + 1)) {
    if (flags[at] === "") return false;
  }
  return true;
}
