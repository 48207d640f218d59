/** The model of a whole measurement, as a least-squares problem in spline coefficients. */

import { mul, polar } from "../../numeric/complex.js";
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
  type Values,
} from "./model.js";
import type { Readings, Series } from "./readings.js";
import type { Problem } from "./solve.js";

/** Ta and the gain may ripple far faster than the other waves, so they have knots of their own. */
export interface Spans {
  readonly waves: number;
  readonly background: number;
}

export interface Structure {
  readonly spans: Spans;
  /** C's mean delay, in seconds. */
  readonly delay: number;
  /** The inputs that the model takes values for, each in units of its standard uncertainty. */
  readonly fitted: readonly Input[];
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

export function fitProblem(readings: Readings, structure: Structure): FitProblem {
  const { spans, delay, fitted } = structure;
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
    const [drift, late] = [parameter("gain-drift", cooldown), parameter("delay", name)];
    const prediction = emptyPrediction(frequencies.length, late?.values);
    const columns: Column[] = [
      ...(source ? present : [TA]).map((unknown) => ({
        unknown,
        values: prediction.columns[unknown],
      })),
      ...[drift, late].filter((column) => column !== undefined),
    ];
    const grid = grids.find((own) => own.frequencies === frequencies) ?? grids[0];
    const values = {
      curves: grid.curves,
      phasor: grid.phasor,
      drift: 0,
      delay: 0,
    } satisfies Values;
    const equations = { frequencies, residuals: prediction.residuals, columns };
    return { drift, late, prediction, values, equations };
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
    return parts.map(({ drift, late, prediction, values, equations }, at) => {
      values.drift = drift ? coefficients[drift.index] * drift.size : 0;
      values.delay = late ? coefficients[late.index] * late.size : 0;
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
      const turn = late ? 2 * Math.PI * band.stop * late.size * step[late.index] : 0;
      largest = Math.max(
        largest,
        Math.abs(turn),
        Math.abs(drift ? drift.size * step[drift.index] : 0),
      );
    }
    return MAX_STEP / largest;
  }

  return {
    spans,
    delay,
    fitted,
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
function plainSeries(series: Series): Series {
  const { frequencies, power, gain, matchedTa, reflection, s11 } = series;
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

/** The frequency at the middle of each of a curve's B-splines, where its coefficient is near its value. */
export function centresOf({ band, spans, indices }: Layout, curve: number): Float64Array {
  const span = (band.stop - band.start) / spans[curve];
  return linspace(band.start - span, band.stop + span, indices[curve].length);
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
    const values =
      old.length === indices.length
        ? Array.from(old, (index) => coefficients[index])
        : valuesOf(from.layout, coefficients, curve, centresOf(to.layout, curve));
    indices.forEach((index, at) => {
      start[index] = values[at];
    });
  }
  centresOf(to.layout, C_RE).forEach((frequency, at) => {
    const [re, im] = [C_RE, C_IM].map((curve) => to.layout.indices[curve][at]);
    const turn = polar(1, 2 * Math.PI * frequency * (to.delay - from.delay));
    ({ re: start[re], im: start[im] } = mul({ re: start[re], im: start[im] }, turn));
  });
  to.fitted.forEach((input, at) => {
    const old = from.fitted.indexOf(input);
    if (old >= 0) start[to.layout.curveSize + at] = coefficients[from.layout.curveSize + old];
  });
  return start;
}

/** The equations with a column for each of these inputs in place of the fitted ones'. */
export function withInputs(
  problem: FitProblem,
  equations: readonly Equations[],
  inputs: readonly Input[],
): Equations[] {
  return equations.map((own, trace) => {
    const columns = own.columns.filter(({ unknown }) => unknown < CURVES.length);
    const by = inputs.length > 0 && problem.sensitivities(trace);
    inputs.forEach((input, at) => {
      const values = by && input.column(problem.readings.traces[trace], by);
      if (values) columns.push({ unknown: CURVES.length + at, values });
    });
    return { frequencies: own.frequencies, residuals: own.residuals, columns };
  });
}
