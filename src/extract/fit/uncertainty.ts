/** What noise, misfit and each labelled input do to the fitted curves. */

import { EigenvalueDecomposition, Matrix } from "ml-matrix";
import { DEGREE, splineBasis } from "../../numeric/b-spline.js";
import { type ComplexArray, turn } from "../../numeric/complex-array.js";
import { interpolate } from "../../numeric/interpolate.js";
import { median } from "../../numeric/median.js";
import {
  addInformation,
  type Column,
  informationOf,
  type Layout,
  valuesOf,
} from "../../numeric/normal-equations.js";
import {
  entryIndex,
  multiply,
  type Skyline,
  skyline,
  solveFactored,
} from "../../numeric/skyline.js";
import { addTo, dot, masked, roughness, times } from "../../numeric/sums.js";
import type { FittedInput } from "../types.js";
import {
  type Contribution,
  type Covariance,
  emptyCovariance,
  type Primaries,
  pairIndex,
} from "./components.js";
import { type Input, NEPERS_PER_DB } from "./inputs.js";
import { jointSystem } from "./joint-system.js";
import { C_IM, C_RE, CURVES, effectOf, GAIN, phasorOf, TA, TB } from "./model.js";
import { skirtAt } from "./narrow-features.js";
import type { Prepared } from "./prepare.js";
import { curvesAt, inputsOf } from "./problem.js";
import { isLoad, readsTa } from "./readings.js";
import { type Fit, misfitVariances, structureOf } from "./refine.js";
import { factorise, inverseOf, openProblem } from "./solve.js";

/** The errors of the fit's coefficients. */
export interface Errors {
  readonly fit: Fit;
  /** Covariances, as their columns. */
  readonly noise: readonly Float64Array[];
  readonly misfit: readonly Float64Array[];
  /** Of the curves and of all inputs. */
  readonly layout: Layout;
  /** One for each coefficient of each input. */
  readonly effects: readonly Effect[];
}

interface Effect {
  readonly input: Input;
  /** The input's place in `layout`: which unknown, and which coefficient. */
  readonly unknown: number;
  readonly index: number;
  /** What one standard uncertainty of it does to the fit's coefficients. */
  readonly change: Float64Array;
}

/**
 * With V = (JᵀWJ + penalty)⁻¹, an input of Jacobian K moves the solution by V·JᵀW·K, fitted or not.
 * Noise and misfit give the sandwich V·JᵀW·Σ·WJ·V. The smoothing's own error, V·penalty·V (Wahba
 * 1983), counts as noise.
 */
export function errorsOf(fit: Fit, sample: Fit, further: readonly Input[]): Errors {
  const { problem, penalty } = fit;
  const factorOf = (own: Fit): Skyline => {
    const factor = factorise(
      informationOf(own.problem.layout, own.equations, own.weights),
      own.penalty,
    );
    if (!factor) throw openProblem();
    return factor;
  };
  const factor = factorOf(fit);
  const ofSample = sample.problem === problem ? factor : factorOf(sample);
  const inputs = [...new Set([...inputsOf(problem), ...further])];
  const { layout, information } = jointSystem(sample, inputs);
  const size = problem.layout.first.length;
  const effects = inputs.flatMap((input, at) => {
    const unknown = CURVES.length + at;
    return Array.from(layout.indices[unknown], (index) => {
      const right = new Float64Array(size).map(
        (_, row) => information.values[entryIndex(information, row, index)],
      );
      return { input, unknown, index, change: solveFactored(ofSample, right) };
    });
  });

  const inverse = inverseOf(factor);
  const sandwich = (meat: Skyline): Float64Array[] =>
    inverse.map((column) => solveFactored(factor, multiply(meat, column)));
  const mixings = correlationsOf(fit);
  const noise = meatOf(
    fit,
    mixings,
    fit.noise.map(({ white }) => white),
  );
  const ofCurves = entryIndex(penalty, layout.curveSize - 1, layout.curveSize - 1);
  for (let at = 0; at <= ofCurves; at++) noise.values[at] += penalty.values[at];
  const misfit = meatOf(fit, mixings, misfitVariances(problem, fit.noise, fit.misfits));
  return { fit, noise: sandwich(noise), misfit: sandwich(misfit), layout, effects };
}

/** Traces on one grid, and a square root of the correlation of their noise. */
interface Mixing {
  readonly traces: readonly number[];
  readonly root: Matrix;
}

/** Traces share the noise of the gain that they were divided by (Beck and Katz 1995). */
function correlationsOf({ problem, equations, noise }: Fit): Mixing[] {
  const grids = problem.readings.traces.map(({ frequencies }) => frequencies);
  return [...new Set(grids)].map((grid) => {
    const traces = [...grids.keys()].filter((at) => grids[at] === grid);
    const common = new Uint8Array(grid.length).fill(1);
    const whitened = traces.map((at) => {
      const [values, { kept, white }] = [equations[at].residuals.slice(), noise[at]];
      for (let index = 0; index < values.length; index++) {
        values[index] /= Math.sqrt(white[index]);
        common[index] &= kept[index];
      }
      return values;
    });
    const rough = whitened.map((values) => roughness(masked(values, common)));
    const product = (a: number, b: number): number => dot(rough[a], rough[b]);
    const correlation = traces.map((_, a) =>
      traces.map((_, b) =>
        a === b ? 1 : product(a, b) / Math.sqrt(product(a, a) * product(b, b)) || 0,
      ),
    );
    const { eigenvectorMatrix, realEigenvalues } = new EigenvalueDecomposition(correlation);
    const root = eigenvectorMatrix.mmul(
      Matrix.diag(realEigenvalues.map((value) => Math.sqrt(Math.max(value, 0)))),
    );
    return { traces, root };
  });
}

/** JᵀW·Σ·WJ, as the information of independent mixtures of the traces. */
function meatOf(fit: Fit, mixings: readonly Mixing[], variances: readonly Float64Array[]): Skyline {
  const { layout } = fit.problem;
  const meat = skyline(layout.first);
  for (const { traces, root } of mixings) {
    const { frequencies } = fit.equations[traces[0]];
    const scales = traces.map((at) => {
      const [scale, variance] = [fit.weights[at].slice(), variances[at]];
      for (let index = 0; index < scale.length; index++) {
        if (scale[index] > 0) scale[index] *= Math.sqrt(variance[index]);
      }
      return scale;
    });
    const ones = new Float64Array(frequencies.length).fill(1);
    for (let mixture = 0; mixture < traces.length; mixture++) {
      const sums = new Map<number, Float64Array>();
      traces.forEach((trace, at) => {
        const factors = times(scales[at], root.get(at, mixture));
        if (dot(factors, factors) === 0) return;
        for (const { unknown, values } of fit.equations[trace].columns) {
          const sum = sums.get(unknown) ?? new Float64Array(values.length);
          sums.set(unknown, addTo(sum, values, factors));
        }
      });
      const columns = Array.from(sums, ([unknown, values]): Column => ({ unknown, values }));
      addInformation(meat, layout, { frequencies, columns }, ones);
    }
  }
  return meat;
}

/** All contributions at these frequencies. */
export function contributionsAt(
  { fit, noise, misfit, layout, effects }: Errors,
  frequencies: Float64Array,
  s11: ComplexArray,
  { finer, features }: Prepared,
): Contribution[] {
  const { problem } = fit;
  const phasor = phasorOf(frequencies, problem.delay);
  const ofNoise = covarianceAt(problem.layout, noise, frequencies, phasor);
  addNoiseOfLoads(fit, frequencies, ofNoise[pairIndex(GAIN, GAIN)]);
  const ofMisfit = covarianceAt(problem.layout, misfit, frequencies, phasor);
  addSplineError(fit, finer, frequencies, ofMisfit);
  // Beyond its flagged band, a resonance's skirts go on below the noise of one reading.
  const skirts = frequencies.map((f) =>
    features.reduce((sum, own) => sum + (own.scope ? skirtAt(own, f) : 0), 0),
  );
  for (const curve of [TA, TB, C_RE, C_IM])
    addTo(ofMisfit[pairIndex(curve, curve)], skirts, skirts);
  const signed = effects.map(({ input, unknown, index, change }): Contribution => {
    const unit = new Float64Array(layout.first.length);
    unit[index] = 1;
    const shape = input.s11 && valuesOf(layout, unit, unknown, frequencies);
    return {
      component: input.component,
      label:
        input.spans === 0
          ? input.label
          : `${input.label} ${index - layout.indices[unknown][0] + 1}`,
      change: [
        ...curvesAt(problem, change, frequencies, phasor).map((values, curve) =>
          problem.layout.indices[curve].length > 0 ? values : undefined,
        ),
        ...s11Error(input, frequencies, s11, shape),
      ],
    };
  });
  return [
    { component: "noise", covariance: ofNoise },
    { component: "misfit", covariance: ofMisfit },
    ...signed,
  ];
}

/**
 * The splines' own error. Ta's is what they leave of the traces that read it. That of Tb and C is
 * how far denser knots would move them, or what the lines leave unresolved, where that is more than
 * the misfit has counted.
 */
function addSplineError(
  fit: Fit,
  finer: Fit | undefined,
  frequencies: Float64Array,
  misfit: Covariance,
): void {
  const { readings } = fit.problem;
  const left = Math.min(
    ...readings.traces.map((trace, at) =>
      readsTa(readings, trace) ? structureOf(fit, at) : Infinity,
    ),
  );
  misfit[pairIndex(TA, TA)] = misfit[pairIndex(TA, TA)].map((variance) => variance + left);
  if (readings.loadsOnly) return;
  const [own, other] = [fit, finer ?? fit].map(({ problem, coefficients }) =>
    curvesAt(problem, coefficients, frequencies, phasorOf(frequencies, problem.delay)),
  );
  const shifts = own.map((values, curve) =>
    values.map((value, at) => (value - other[curve][at]) ** 2),
  );
  // An error of C turns with frequency, so its two parts get the same.
  shifts[C_RE] = shifts[C_IM] = shifts[C_RE].map((square, at) => (square + shifts[C_IM][at]) / 2);
  const unresolved = Math.min(
    ...readings.traces.map(({ reflective }, at) =>
      reflective ? slowStructure(fit, at) : Infinity,
    ),
  );
  for (const curve of [TB, C_RE, C_IM]) {
    const pair = pairIndex(curve, curve);
    // Half of it may be Tb's and half C's, whose two parts count four times in a reading.
    // The shift passes through 0 where the error does not, so its median holds throughout.
    const least = Math.max(unresolved / (curve === TB ? 2 : 8), median(shifts[curve]));
    misfit[pair] = misfit[pair].map((variance, at) => Math.max(variance, shifts[curve][at], least));
  }
}

/** The variance of a trace's structure that lies near the knots' own scale, in K². */
function slowStructure(fit: Fit, trace: number): number {
  if (fit.misfits[trace] === 0) return 0;
  const { typical, level } = fit.noise[trace];
  const cosines = 8 * fit.problem.spans.waves;
  return Math.min(
    structureOf(fit, trace),
    (fit.misfits[trace] * typical ** 2 * cosines) / level.length,
  );
}

/** The true S11 is the measured one plus the input's change, so the measured one is off by minus that. */
export function s11Error(
  input: Input,
  frequencies: Float64Array,
  s11: ComplexArray,
  shape?: Float64Array,
): Primaries {
  if (!input.s11 || !shape) return [];
  const [minus, zero] = [times(shape, -1), new Float64Array(shape.length)];
  return [
    effectOf(input.s11, frequencies, s11, { re: minus, im: zero }),
    effectOf(input.s11, frequencies, s11, { re: zero, im: shape }),
  ];
}

/** A gain that the loads give at each frequency has their noise. */
function addNoiseOfLoads(
  { problem, noise }: Fit,
  frequencies: Float64Array,
  variances: Float64Array,
): void {
  const { traces, unknowns } = problem.readings;
  const loads = traces.filter(isLoad);
  if (unknowns !== "gain" || !traces[0].gain) return;
  for (const load of loads) {
    const { white, level } = noise[traces.indexOf(load)];
    const own = masked(
      white.map((value, at) => value / level[at] ** 2),
      load.usable,
    );
    interpolate(masked(load.frequencies, load.usable), own, frequencies).forEach((variance, at) => {
      // A load's residual is its noise minus the mean of all, which is n − 1 times that mean's variance.
      variances[at] += variance / (loads.length * (loads.length - 1));
    });
  }
}

function covarianceAt(
  layout: Layout,
  matrix: readonly Float64Array[],
  frequencies: Float64Array,
  phasor: ComplexArray,
): Covariance {
  const result = emptyCovariance(frequencies.length);
  const curves = CURVES.filter((curve) => layout.indices[curve].length > 0).map((curve) => {
    const { starts, values } = splineBasis(frequencies, layout.band, layout.spans[curve]);
    const spanOf = new Int32Array(frequencies.length);
    for (let span = 0; span < starts.length - 1; span++)
      spanOf.fill(span, starts[span], starts[span + 1]);
    return { curve, values, spanOf, indices: layout.indices[curve] };
  });
  for (const a of curves) {
    for (const b of curves.filter(({ curve }) => curve <= a.curve)) {
      const entry = result[pairIndex(a.curve, b.curve)];
      const [b0, b1, b2, b3] = b.values;
      for (let j = 0; j <= DEGREE; j++) {
        const own = a.values[j];
        for (let at = 0; at < entry.length; at++) {
          const column = matrix[a.indices[a.spanOf[at] + j]];
          const k = b.spanOf[at];
          const low = b0[at] * column[b.indices[k]] + b1[at] * column[b.indices[k + 1]];
          const high = b2[at] * column[b.indices[k + 2]] + b3[at] * column[b.indices[k + 3]];
          entry[at] += own[at] * (low + high);
        }
      }
    }
  }
  turnCorrelation(result, phasor);
  return result;
}

/** R·covariance·Rᵀ, where R turns C by the phasor. */
function turnCorrelation(covariance: Covariance, phasor: ComplexArray): void {
  const entry = (a: number, b: number): Float64Array => covariance[pairIndex(a, b)];
  for (const curve of [TA, TB, GAIN]) turn(entry(curve, C_RE), entry(curve, C_IM), phasor);
  const [xx, xy, yy] = [entry(C_RE, C_RE), entry(C_RE, C_IM), entry(C_IM, C_IM)];
  const yx = xy.slice();
  turn(xx, xy, phasor);
  turn(yx, yy, phasor);
  turn(xx, yx, phasor);
  turn(xy, yy, phasor);
}

/** The fitted gains and delays, each with its combined standard uncertainty. */
export function fittedValues({ fit, noise, misfit, effects }: Errors): FittedInput[] {
  return fit.problem.fitted.flatMap(({ parameter }, at) => {
    if (!parameter || parameter.kind === "offset") return [];
    const own = fit.problem.layout.curveSize + at;
    const variance = effects.reduce(
      (sum, { index, change }) => sum + (change[own] - Number(index === own)) ** 2,
      noise[own][own] + misfit[own][own],
    );
    const unit = parameter.kind === "delay" ? parameter.size : parameter.size / NEPERS_PER_DB;
    return {
      kind: parameter.kind,
      name: parameter.name.trim(),
      value: unit * fit.coefficients[own],
      uncertainty: unit * Math.sqrt(variance),
    };
  });
}
