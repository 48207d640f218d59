import { NoisewaveError } from "../../errors.js";
import type { TrialEstimate } from "../../extract/types.js";
import { addTo, mean, rms, sampleVariance } from "../../numeric/sums.js";
import { firstUnphysical } from "../../rf/noise-waves.js";
import type { Variate } from "../../virtual-instruments/trial-draws.js";
import { bandSums, type TrialErrors, type Truth } from "./quantities.js";
import type { ExtractedTrial, TrialSteps } from "./trials.js";
import type { LinearTrials } from "./types.js";

// Linear propagation in place of trials. Apart from its noise a trial draws a few dozen numbers, and
// the waves that are found are nearly linear in them. One probe for each gives its sensitivity
// (GUM 5.1.4). The first trials are run as well: they check the prediction, and lend later trials
// what it leaves out, which is the noise and the curvature.

/** The trials that are run grow through these, until they bear the prediction out. */
const CHECKS = [32, 64, 128];
/** Probes and checks may cost this fraction of the run that they replace. */
const MAX_EFFORT = 1 / 3;
/** Probes and checks are held in memory, at 32 bytes for each frequency. */
const MAX_KEPT_FREQUENCIES = 2 ** 21;
/** An error of under this fraction of its quantity is rounding, or as good as that. */
const NO_ERROR = 1e-6;
/** The probes keep this trial's noise and other draws. Trial 0 steps its controller, and so differs. */
const REFERENCE = 1;

/**
 * The same bench with its later trials predicted. It stays as it is unless the first trials show that
 * this leaves each rms error known to the fraction `precision`.
 */
export function withLinearTrials(steps: TrialSteps, trials: number, precision: number): TrialSteps {
  if (MAX_EFFORT * trials < CHECKS[0]) return steps;
  const variates = new Map<string, Variate>();
  const first = steps.extract(REFERENCE, (label, variate) => {
    variates.set(label, variate);
    return variate(REFERENCE);
  });
  if (first instanceof NoisewaveError) return steps;
  const { truth } = first;
  const flags = [...first.estimate.flags];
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

  // Each is a real trial's waves, taken back to the reference's draws.
  const remainders: Float64Array[] = [];
  const real: BandMeans[] = [];
  for (const count of checks) {
    while (real.length < count) {
      const trial = steps.extract(real.length);
      const found = wavesOf(trial);
      if (!found || trial instanceof NoisewaveError) return steps;
      remainders.push(predict(real.length, found, -1).slice());
      real.push(bandMeans(steps.judge(trial)));
    }
    const usual = new Float64Array(waves.length);
    for (const remainder of remainders) addTo(usual, remainder, 1 / count);
    const linear = real.map((_, trial) => {
      predict(trial, usual);
      return bandMeans(steps.judge(predicted));
    });
    const standardErrors = missesOf(real, linear, truth);
    if (!standardErrors.every((own) => own.rms <= precision)) continue;
    return {
      judge: steps.judge,
      linear: { simulated: count, standardErrors },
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

/** Fills `sum` with start + Σ factor·term. Four terms at a time spare most of the passes. */
function combine(
  sum: Float64Array,
  start: Float64Array,
  terms: readonly Float64Array[],
  factors: readonly number[],
): Float64Array {
  sum.set(start);
  const four = new Float64Array(4);
  for (let next = 0; next < terms.length; next += 4) {
    const [a, b = a, c = a, d = a] = terms.slice(next, next + 4);
    four.fill(0).set(factors.slice(next, next + 4));
    const p = four[0];
    const q = four[1];
    const r = four[2];
    const s = four[3];
    // There are four waves, so the length is even.
    for (let at = 0; at < sum.length; at += 2) {
      sum[at] += p * a[at] + q * b[at] + r * c[at] + s * d[at];
      sum[at + 1] += p * a[at + 1] + q * b[at + 1] + r * c[at + 1] + s * d[at + 1];
    }
  }
  return sum;
}

/** Each quantity's mean error over the band, and its mean square. */
type BandMeans = readonly (readonly [error: number, square: number])[];

function bandMeans(trial: TrialErrors): BandMeans {
  return Array.from({ length: trial.errors.length / trial.flags.length }, (_, place) => {
    const [points, errors, squares] = bandSums(trial, place);
    return [errors / points || 0, squares / points || 0];
  });
}

/** The prediction is a control variate: only the scatter of real minus linear is left to chance. */
function missesOf(
  real: readonly BandMeans[],
  linear: readonly BandMeans[],
  { waves, cells }: Truth,
): LinearTrials["standardErrors"] {
  const points = waves.ta.length;
  return real[0].map((_, place) => {
    const [bias, ofSquare] = [0, 1].map((power) => {
      const misses = real.map((own, trial) => own[place][power] - linear[trial][place][power]);
      return Math.sqrt(sampleVariance(misses) / misses.length);
    });
    const size = rms(cells.subarray(place * points, (place + 1) * points).filter(Number.isFinite));
    const square = Math.max(mean(real.map((own) => own[place][1])), (NO_ERROR * size) ** 2);
    return { bias, rms: ofSquare / (2 * square) || 0 };
  });
}

function isStillPhysical({ waves, flags }: TrialEstimate): boolean {
  for (let at = firstUnphysical(waves); at >= 0; at = firstUnphysical(waves, at + 1)) {
    if (flags[at] === "") return false;
  }
  return true;
}
