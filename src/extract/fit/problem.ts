/** The model of a whole measurement, as a least-squares problem in spline coefficients. */

import { type ComplexArray, turn } from "../../numeric/complex-array.js";
import { linspace } from "../../numeric/linspace.js";
import {
  type Column,
  type Equations,
  type Layout,
  layoutOf,
  valuesOf,
} from "../../numeric/normal-equations.js";
import type { Input } from "./inputs.js";
import {
  C_IM,
  C_RE,
  CURVES,
  emptyPrediction,
  GAIN,
  type Prediction,
  phasorOf,
  predict,
  predictMatched,
  type Sensitivities,
  sensitivitiesOf,
  TA,
  TB,
  type Values,
} from "./model.js";
import type { Readings, Series } from "./readings.js";
import { MIN_SMOOTHING, type Problem, type Smoothness } from "./solve.js";

/** Ta and the gain may ripple far faster than the other waves, so they have knots of their own. */
export interface Spans {
  readonly waves: number;
  readonly background: number;
}

export interface Structure {
  readonly spans: Spans;
  /** C's mean delay, in seconds. */
  readonly delay: number;
  /** The user's weight for the penalty of Tb and C. */
  readonly smoothing?: number;
  /** Every labelled input, fitted or not. */
  readonly inputs: readonly Input[];
  /** Those that the model takes values for, each in units of its standard uncertainty. */
  readonly fitted: readonly Input[];
  /** The lower half of their prior precision. */
  readonly priors?: readonly (readonly number[])[];
}

export interface FitProblem extends Problem, Structure {
  readonly readings: Readings;
  /** As the last call of `linearise` left them. */
  readonly predictions: readonly Prediction[];
  /** Other readings on the same grids may stand in for the traces' own, as in a trial. */
  readonly linearise: (coefficients: Float64Array, series?: readonly Series[]) => Equations[];
  /** Those of one trace, about the coefficients that `linearise` last had. */
  readonly sensitivities: (trace: number) => Sensitivities;
}

/** One step may change the gain by this many nepers, or a delay by this many radians. */
const MAX_STEP = 0.7;

/** The spans of each curve, or none for a curve that this measurement does not have. */
function spansOfCurves({ unknowns, loadsOnly }: Readings, spans: Spans): (number | undefined)[] {
  const waves = loadsOnly ? undefined : spans.waves;
  return [
    spans.background,
    waves,
    waves,
    waves,
    unknowns === "waves" ? undefined : spans.background,
  ];
}

/** The curves, and after them these inputs. */
export const layoutWith = (readings: Readings, spans: Spans, inputs: readonly Input[]): Layout =>
  layoutOf(
    readings.band,
    spansOfCurves(readings, spans),
    inputs.map((input) => input.spans),
  );

/** The waves first, if there are any. A gain that only corrects the loads' own must be left free. */
export function groupsOf({ layout, readings, smoothing }: FitProblem): Smoothness[] {
  const gainWeight = readings.traces[0].gain ? MIN_SMOOTHING : undefined;
  return [
    { curves: [TB], weight: smoothing },
    { curves: [C_RE, C_IM], weight: smoothing },
    { curves: [TA] },
    { curves: [GAIN], weight: gainWeight },
  ].filter(({ curves }) => layout.indices[curves[0]].length > 0);
}

/** All inputs, with the fitted ones first. */
export const inputsOf = ({ fitted, inputs }: Structure): Input[] => [
  ...new Set([...fitted, ...inputs]),
];

export function fitProblem(readings: Readings, structure: Structure): FitProblem {
  const { spans, delay, smoothing, inputs, fitted, priors } = structure;
  const { traces, band } = readings;
  const terms = { unknowns: readings.unknowns, gainPerTa: readings.gainPerTa };
  const layout = layoutWith(readings, spans, fitted);
  const present = CURVES.filter((curve) => layout.indices[curve].length > 0);
  const grids = [...new Set(traces.map(({ frequencies }) => frequencies))].map((frequencies) => ({
    frequencies,
    curves: CURVES.map(() => new Float64Array(frequencies.length)),
    phasor: phasorOf(frequencies, delay),
  }));

  const parts = traces.map(({ frequencies, source, name, cooldown }) => {
    const parameter = (kind: string, owner: string): Parameter | undefined => {
      const at = fitted.findIndex(({ parameter: own }) => own?.kind === kind && own.name === owner);
      if (at < 0 || !source) return undefined;
      const unknown = CURVES.length + at;
      const [index] = layout.indices[unknown];
      const size = fitted[at].parameter?.size ?? 0;
      return { unknown, index, size, values: new Float64Array(frequencies.length) };
    };
    const [drift, late, offset] = [
      parameter("gain-drift", cooldown),
      parameter("delay", name),
      parameter("offset", name),
    ];
    offset?.values.fill(offset.size);
    const prediction = emptyPrediction(frequencies.length, late?.values);
    const columns: Column[] = [
      ...(source ? present : [TA]).map((unknown) => ({
        unknown,
        values: prediction.columns[unknown],
      })),
      ...[drift, late, offset].filter((column) => column !== undefined),
    ];
    const grid = grids.find((own) => own.frequencies === frequencies) ?? grids[0];
    const values = {
      curves: grid.curves,
      phasor: grid.phasor,
      drift: 0,
      delay: 0,
      excess: 0,
    } satisfies Values;
    const equations = { frequencies, residuals: prediction.residuals, columns };
    return { drift, late, offset, prediction, values, equations };
  });

  // A step often starts where the last one ended, and every trial starts from the same curves.
  let last: { coefficients: Float64Array; series: readonly Series[] } | undefined;

  function linearise(coefficients: Float64Array, series: readonly Series[] = traces): Equations[] {
    const isSame = last?.coefficients.every((value, at) => value === coefficients[at]);
    if (isSame && series === traces && last?.series === traces) {
      return parts.map(({ equations }) => equations);
    }
    for (const { frequencies, curves } of isSame ? [] : grids) {
      for (const curve of present)
        valuesOf(layout, coefficients, curve, frequencies, curves[curve]);
    }
    last = { coefficients: isSame && last ? last.coefficients : coefficients.slice(), series };
    return parts.map(({ drift, late, offset, prediction, values, equations }, at) => {
      values.drift = drift ? coefficients[drift.index] * drift.size : 0;
      values.delay = late ? coefficients[late.index] * late.size : 0;
      values.excess = offset ? coefficients[offset.index] * offset.size : 0;
      (traces[at].source ? predict : predictMatched)(
        terms,
        plainSeries(series[at]),
        values,
        prediction,
      );
      if (drift) scaleInto(drift.values, prediction.level, drift.size);
      if (late) scaleInto(late.values, late.values, late.size);
      return equations;
    });
  }

  function damping(step: Float64Array): number {
    let largest = MAX_STEP;
    for (const index of layout.indices[GAIN]) largest = Math.max(largest, Math.abs(step[index]));
    for (const index of layout.indices[TA])
      largest = Math.max(largest, Math.abs(readings.gainPerTa * step[index]));
    for (const { drift, late } of parts) {
      const angle = late ? 2 * Math.PI * band.stop * late.size * step[late.index] : 0;
      largest = Math.max(
        largest,
        Math.abs(angle),
        Math.abs(drift ? drift.size * step[drift.index] : 0),
      );
    }
    return MAX_STEP / largest;
  }

  return {
    spans,
    delay,
    smoothing,
    inputs,
    fitted,
    priors,
    readings,
    layout,
    predictions: parts.map(({ prediction }) => prediction),
    linearise,
    damping,
    sensitivities: (at) =>
      sensitivitiesOf(terms, plainSeries(traces[at]), parts[at].values, parts[at].prediction),
  };
}

/** V8 gives each spread copy a shape of its own, for which it would compile the model's loops anew. */
export function plainSeries(series: Series, power = series.power): Series {
  const { frequencies, gain, matchedTa, reflection, s11 } = series;
  const { noiseTemperature, receiverNoise } = series;
  return { frequencies, power, gain, matchedTa, reflection, s11, noiseTemperature, receiverNoise };
}

interface Parameter extends Column {
  readonly index: number;
  readonly size: number;
}

function scaleInto(result: Float64Array, values: Float64Array, factor: number): void {
  for (let at = 0; at < values.length; at++) result[at] = factor * values[at];
}

/** The curves at these frequencies, with C turned by the phasor. `into` may give arrays to fill. */
export function curvesAt(
  { layout }: FitProblem,
  coefficients: Float64Array,
  frequencies: Float64Array,
  phasor: ComplexArray,
  into: readonly Float64Array[] = CURVES.map(() => new Float64Array(frequencies.length)),
): readonly Float64Array[] {
  into.forEach((values, curve) => {
    valuesOf(layout, coefficients, curve, frequencies, values);
  });
  turn(into[C_RE], into[C_IM], phasor);
  return into;
}

/** The middle of each of a curve's B-splines, where its coefficient is near its value, and so many more at each end. */
export function centresOf({ band, spans, indices }: Layout, curve: number, more = 0): Float64Array {
  const reach = ((1 + more) * (band.stop - band.start)) / spans[curve];
  return linspace(band.start - reach, band.stop + reach, indices[curve].length + 2 * more);
}

/** A start for another problem of the same measurement, near a solution of this one. */
export function carryOver(
  from: FitProblem,
  coefficients: Float64Array,
  to: FitProblem,
): Float64Array {
  const start = new Float64Array(to.layout.first.length);
  for (const curve of CURVES) {
    const [old, indices] = [from.layout.indices[curve], to.layout.indices[curve]];
    const isTurned = (curve === C_RE || curve === C_IM) && from.delay !== to.delay;
    if (old.length === indices.length && !isTurned) {
      indices.forEach((index, at) => {
        start[index] = coefficients[old[at]];
      });
      continue;
    }
    const grid = centresOf(to.layout, curve, 1);
    const values = curvesAt(from, coefficients, grid, phasorOf(grid, from.delay - to.delay))[curve];
    // The quasi-interpolant that is exact for cubics (de Boor and Fix 1973).
    indices.forEach((index, at) => {
      start[index] = (8 * values[at + 1] - values[at] - values[at + 2]) / 6;
    });
  }
  to.fitted.forEach((input, at) => {
    const old = from.fitted.indexOf(input);
    if (old >= 0) start[to.layout.curveSize + at] = coefficients[from.layout.curveSize + old];
  });
  return start;
}
