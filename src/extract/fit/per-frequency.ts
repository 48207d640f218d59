/** The fit's model with unknowns of their own at each frequency, for tuners and spot frequencies. */

import { MethodRefusal } from "../../errors.js";
import { chiSquareQuantile } from "../../numeric/chi-square.js";
import { interpolateCubic } from "../../numeric/interpolate-cubic.js";
import { median, NORMAL_MEDIAN } from "../../numeric/median.js";
import { layoutOf, valuesOf } from "../../numeric/normal-equations.js";
import {
  choleskyInPlace,
  entryIndex,
  type Skyline,
  skyline,
  solveFactored,
} from "../../numeric/skyline.js";
import { dot, masked, mean, roughness } from "../../numeric/sums.js";
import type { Measurement } from "../../rf/measurement.js";
import { isSameGrid } from "../../rf/resample.js";
import { MAX_NOISE_AMPLIFICATION } from "../noise-amplification.js";
import type { ExtractOptions, SourceView } from "../types.js";
import {
  type Contribution,
  type Covariance,
  emptyCovariance,
  nodesOf,
  pairIndex,
  pick,
} from "./components.js";
import { labelledInputs } from "./file-errors.js";
import { type PreparedMethod, trialSeries, unknownInputs } from "./fit.js";
import { type Input, matchedGainColumn, SPLINE_NORM } from "./inputs.js";
import {
  CURVES,
  emptyPrediction,
  GAIN,
  type Prediction,
  phasorOf,
  predict,
  predictMatched,
  sensitivitiesOf,
  TA,
  TB,
  type Values,
} from "./model.js";
import { type Readings, readingsOf, type Series, type Trace } from "./readings.js";
import {
  estimateOf,
  type FlagRule,
  flagging,
  flagsOf,
  type Output,
  outputOf,
  quantumCheck,
  uncertainRules,
  whereOf,
} from "./result.js";
import { inverseOf } from "./solve.js";
import { s11Error } from "./uncertainty.js";
import { levelsOf } from "./weights.js";

/** The readings on one grid, with the arrays that solving them fills. */
interface Panel {
  readonly readings: Readings;
  /** The curves that are unknown. */
  readonly present: readonly number[];
  readonly values: Values;
  readonly predictions: readonly Prediction[];
  /** Inverse variances, were each reading's noise as large as its level. */
  readonly weights: readonly Float64Array[];
  /** At each frequency, of the normal equations; absent where the sources leave them singular. */
  readonly factors: (Skyline | undefined)[];
}

/** So many frequencies show the noise by the scatter between neighbours. */
const MIN_SWEEP_POINTS = 64;
/** The residuals show it from this many degrees of freedom in all. */
const MIN_FREEDOM = 5;
/** The matched result's Ta and gain scatter by about these multiples of one reading, relatively. */
const MATCHED_NOISE = { ta: 2, gain: Math.SQRT1_2 };
/** A frequency's residuals stand out by this many standard deviations, and this fraction of the level. */
const OUTLIER = { deviations: 4, fraction: 1e-3 };

export function preparePerFrequency(
  given: Measurement,
  options: ExtractOptions = {},
): PreparedMethod {
  const readings = withMatchedOnGrid(readingsOf(onFirstGrid(given), options));
  const panel = panelOf(readings);
  solvePanel(panel, readings.traces);
  levelsOf({ readings, predictions: panel.predictions }).forEach((level, at) => {
    const { usable, source } = readings.traces[at];
    const scale = source ? 1 : MATCHED_NOISE.ta;
    panel.weights[at].set(
      level.map((value, index) => (usable[index] && value > 0 ? (scale * value) ** -2 : 0)),
    );
  });
  solvePanel(panel, readings.traces);

  const solved = (own: Panel, output = outputOf(readings, options)): Output => {
    output.curves.forEach((values, curve) => {
      values.set(own.values.curves[curve]);
      for (let at = 0; at < values.length; at++) if (!own.factors[at]) values[at] = NaN;
    });
    return output;
  };
  const output = solved(panel);
  const inputs = [...labelledInputs(readings), ...unknownInputs(readings, output)];
  const responses = responsesOf(panel, inputs);
  const noise = noiseOf(panel, inputs, responses);
  const at = (nodes: Int32Array): Contribution[] =>
    contributionsAt(panel, inputs, responses, noise, nodes);
  const all = nodesOf(panel.factors.length, Infinity);
  const quantum = quantumCheck(output, at(nodesOf(all.length, MIN_SWEEP_POINTS)));
  const rules = [
    ...flagRules(panel, output, noise),
    ...uncertainRules(output, all, noiseAt(panel, responses, noise, all)),
  ];
  const applyFlags = flagging(output, flagsOf(output, rules));
  const trial = { ...panelOf(readings), weights: panel.weights };

  return {
    estimate: () =>
      estimateOf(solved(panel), {
        method: "per-frequency",
        rules,
        gain:
          readings.unknowns === "waves"
            ? undefined
            : panel.values.curves[GAIN].map((log, index) =>
                panel.factors[index] ? Math.exp(log) : NaN,
              ),
        sources: readings.measurement.sources.map((source) =>
          viewOf(
            panel,
            readings.traces.findIndex((own) => own.source === source),
          ),
        ),
        notes:
          noise.white >= 0
            ? [
                `One reading's noise is ${Number((100 * noise.white).toPrecision(2))} %, ${noise.from}.`,
              ]
            : [],
        warnings: [...quantum.warnings, ...noiseWarnings(noise)],
        contributionsAt: (nodes) => at(nodes).filter(quantum.counts),
      }),
    run: (measurement) => {
      const series = trialSeries(readings, onFirstGrid(measurement));
      solvePanel(
        trial,
        series.map((own, index) =>
          readings.traces[index].source ? own : { ...own, power: series[0].matchedTa ?? own.power },
        ),
      );
      solved(trial, output);
      applyFlags();
      return output.rows.result;
    },
  };
}

/** A source that was read at other frequencies is interpolated, where it has readings around. */
function onFirstGrid(measurement: Measurement): Measurement {
  const grid = measurement.sources[0].noise.frequencies;
  const sources = measurement.sources.map((source) => {
    const { frequencies, power } = source.noise;
    if (isSameGrid(frequencies, grid)) return source;
    const [start, stop] = [
      frequencies[0] * (1 - 1e-9),
      frequencies[frequencies.length - 1] * (1 + 1e-9),
    ];
    const moved = interpolateCubic(
      frequencies,
      power.map((value) => value || NaN),
      grid,
    );
    const inside = moved.map((value, at) => (grid[at] >= start && grid[at] <= stop ? value : NaN));
    return { ...source, noise: { ...source.noise, frequencies: grid, power: inside } };
  });
  return { ...measurement, sources };
}

function withMatchedOnGrid(readings: Readings): Readings {
  const [first] = readings.traces;
  const { frequencies, gain, matchedTa, usable } = first;
  const zeros = new Float64Array(frequencies.length);
  const none = { re: zeros, im: zeros };
  const onGrid = (trace: Trace): Trace =>
    trace.source || !matchedTa
      ? trace
      : {
          ...trace,
          frequencies,
          gain,
          matchedTa,
          power: matchedTa,
          reflection: none,
          s11: none,
          noiseTemperature: zeros,
          usable: usable.map(() => 1),
        };
  return { ...readings, traces: readings.traces.map(onGrid) };
}

function panelOf(readings: Readings): Panel {
  const { traces, unknowns, loadsOnly } = readings;
  const present = CURVES.filter((curve) =>
    curve === GAIN ? unknowns !== "waves" : curve === TA || !loadsOnly,
  );
  if (traces.length < present.length) {
    const count = readings.measurement.sources.length;
    throw new MethodRefusal(
      `per-frequency needs five sources at two or more temperatures, or three beside amplifier.matched, and there ${count === 1 ? "is 1" : `are ${count}`}; add sources of other reflections, or use the fit, which needs only one long line`,
    );
  }
  const [{ frequencies }] = traces;
  const curves = CURVES.map(() => new Float64Array(frequencies.length));
  return {
    readings,
    present,
    values: { curves, phasor: phasorOf(frequencies, 0), drift: 0, delay: 0, excess: 0 },
    predictions: traces.map(() => emptyPrediction(frequencies.length)),
    weights: traces.map(({ usable }) => Float64Array.from(usable)),
    factors: new Array(frequencies.length),
  };
}

function predictPanel({ readings, values, predictions }: Panel, series: readonly Series[]): void {
  readings.traces.forEach(({ source }, at) => {
    (source ? predict : predictMatched)(readings, series[at], values, predictions[at]);
  });
}

/** JᵀW times one value for each trace, at one frequency. */
function gradientAt(
  { present, predictions, weights }: Panel,
  at: number,
  values: readonly (Float64Array | undefined)[],
): Float64Array {
  const gradient = new Float64Array(present.length);
  predictions.forEach(({ columns }, trace) => {
    const value = weights[trace][at] > 0 ? weights[trace][at] * (values[trace]?.[at] ?? 0) : 0;
    for (let j = 0; j < present.length; j++) gradient[j] += columns[present[j]][at] * value;
  });
  return gradient;
}

function factorAt(
  { present, predictions, weights }: Panel,
  at: number,
  matrix: Skyline,
): Skyline | undefined {
  matrix.values.fill(0);
  let count = 0;
  predictions.forEach(({ columns }, trace) => {
    const weight = weights[trace][at];
    if (!(weight > 0)) return;
    count++;
    for (let j = 0; j < present.length; j++) {
      const left = weight * columns[present[j]][at];
      for (let k = 0; k <= j; k++)
        matrix.values[entryIndex(matrix, j, k)] += left * columns[present[k]][at];
    }
  });
  return count < present.length
    ? undefined
    : choleskyInPlace({ ...matrix, values: matrix.values.slice() });
}

/**
 * The model is linear in the gain and in the gain times each wave, so one step from any start solves
 * it. A second takes the covariance at the solution, and what β left.
 */
function solvePanel(panel: Panel, series: readonly Series[]): void {
  const { present, values, predictions, factors, readings } = panel;
  const matrix = skyline(new Int32Array(present.length));
  const residuals = predictions.map((own) => own.residuals);
  for (const curve of values.curves) curve.fill(0);
  if (series[0].matchedTa) values.curves[TA].set(series[0].matchedTa);
  else
    values.curves[GAIN].fill(
      Math.log(Math.abs(median(masked(series[0].power, readings.traces[0].usable))) || 1),
    );
  for (let pass = 0; pass < 2; pass++) {
    predictPanel(panel, series);
    for (let at = 0; at < factors.length; at++) {
      const factor = pass === 0 || factors[at] ? factorAt(panel, at, matrix) : undefined;
      const step = factor && solveFactored(factor, gradientAt(panel, at, residuals));
      const ratio = step && present.includes(GAIN) ? 1 + step[present.length - 1] : 1;
      factors[at] = ratio > 0 ? factor : undefined;
      if (!step || !factors[at]) continue;
      present.forEach((curve, j) => {
        values.curves[curve][at] += curve === GAIN ? Math.log(ratio) : step[j] / ratio;
      });
    }
  }
  predictPanel(panel, series);
  if (factors.some((factor) => factor)) return;
  throw new MethodRefusal(
    "the sources fix the waves at no frequency; check their temperatures, and add sources whose reflections differ in size and in phase",
  );
}

/** What an input does at each frequency, were its shape 1 there. */
interface Response {
  readonly change: readonly Float64Array[];
  /** The weighted squares that it leaves in the residuals. */
  readonly squares: Float64Array;
}

/** Those of the inputs, and last that of the matched gain's noise, which all sources share. */
function responsesOf(panel: Panel, inputs: readonly Input[]): Response[] {
  const { readings, values, predictions, weights, factors, present } = panel;
  const sensitivities = readings.traces.map((trace, at) =>
    sensitivitiesOf(readings, trace, values, predictions[at]),
  );
  const shared = matchedGainColumn(readings.unknowns === "waves" ? MATCHED_NOISE.gain : 0);
  return [...inputs.map(({ column }) => column), shared].map((column) => {
    const columns = readings.traces.map((trace, at) => column(trace, sensitivities[at]));
    const change = CURVES.map(() => new Float64Array(factors.length));
    const squares = new Float64Array(factors.length);
    factors.forEach((factor, at) => {
      if (!factor) return;
      const gradient = gradientAt(panel, at, columns);
      const step = solveFactored(factor, gradient);
      present.forEach((curve, j) => {
        change[curve][at] = step[j];
      });
      squares[at] = squaresAt(weights, columns, at) - dot(step, gradient);
    });
    return { change, squares };
  });
}

const squaresAt = (
  weights: Panel["weights"],
  values: readonly (Float64Array | undefined)[],
  at: number,
): number =>
  weights.reduce(
    (sum, own, trace) => sum + (own[at] > 0 ? own[at] * (values[trace]?.[at] ?? 0) ** 2 : 0),
    0,
  );

/** One reading's errors, as fractions of its level. */
interface Noise {
  /** NaN where nothing shows it. */
  readonly white: number;
  readonly from: string;
  /** What the residuals hold beyond that and the stated errors. */
  readonly misfit: number;
  /** 1 at a frequency whose residuals stand out from the others'. */
  readonly outliers: Uint8Array;
  /** The curves' covariance for a `white` of 1, without the matched gain's part. */
  readonly unit: Covariance;
}

function noiseOf(panel: Panel, inputs: readonly Input[], responses: readonly Response[]): Noise {
  const { readings, factors, present, weights, predictions, values } = panel;
  const unit = emptyCovariance(factors.length);
  factors.forEach((factor, at) => {
    const inverse = factor && inverseOf(factor);
    present.forEach((a, j) => {
      for (let k = 0; k <= j; k++)
        unit[pairIndex(a, present[k])][at] = inverse ? inverse[j][k] : NaN;
    });
  });
  const residuals = predictions.map((own) => own.residuals);
  const spare = factors.flatMap((factor, at) => {
    const freedom = weights.filter((own) => own[at] > 0).length - present.length;
    const stated = inputs.reduce(
      (sum, { spans }, input) =>
        sum + responses[input].squares[at] * (spans > 0 ? SPLINE_NORM ** 2 : 1),
      0,
    );
    return factor && freedom > 0
      ? { at, freedom, stated, squares: squaresAt(weights, residuals, at) }
      : [];
  });
  const typical = median(
    spare.map(({ squares, freedom }) => squares / chiSquareQuantile(freedom, 0)),
  );
  const outliers = new Uint8Array(factors.length);
  for (const { at, squares, freedom } of spare) {
    const limit = typical * chiSquareQuantile(freedom, OUTLIER.deviations);
    // A few frequencies give their own typical value too poorly for the usual limit.
    outliers[at] = Number(
      squares > Math.max(limit * (1 + 10 / spare.length), OUTLIER.fraction ** 2),
    );
  }
  const sum = (name: "freedom" | "stated" | "squares"): number =>
    spare.reduce((total, own) => total + (outliers[own.at] ? 0 : own[name]), 0);
  const freedom = sum("freedom");
  const seen = freedom >= MIN_FREEDOM ? sum("squares") / freedom : NaN;

  const { reading } = readings.measurement.uncertainty ?? {};
  const solved = Uint8Array.from(factors, (factor) => Number(factor !== undefined));
  const isSweep = masked(unit[0], solved).length >= MIN_SWEEP_POINTS;
  const curve = readings.loadsOnly ? TA : TB;
  const shared = responses[responses.length - 1].change[curve];
  const variances = masked(
    unit[pairIndex(curve, curve)].map((own, at) => own + shared[at] ** 2),
    solved,
  );
  const scatter = roughness(masked(values.curves[curve], solved)).map(
    (value, at) =>
      Math.abs(value) / Math.sqrt((variances[at] + 4 * variances[at + 1] + variances[at + 2]) / 6),
  );
  const [white, from] = isSweep
    ? [median(scatter) / NORMAL_MEDIAN, "by the scatter between neighbouring frequencies"]
    : reading
      ? [reading, "as stated"]
      : [Math.sqrt(seen), "by the residuals"];
  const chance = white ** 2 * (1 + 2 * Math.sqrt(2 / freedom));
  const misfit = Math.sqrt(Math.max(0, seen - sum("stated") / freedom - chance)) || 0;
  return { white, from, misfit, outliers, unit };
}

function noiseAt(
  { present }: Panel,
  responses: readonly Response[],
  { white, misfit, unit }: Noise,
  nodes: Int32Array,
): Contribution[] {
  const scaled = (size: number): Covariance =>
    unit.map((entry) => pick(entry, nodes).map((value) => value && value * size * size));
  const shared = responses[responses.length - 1].change;
  return [
    { component: "noise", covariance: scaled(white) },
    {
      component: "noise",
      label: "matched gain",
      change: CURVES.map((curve) =>
        present.includes(curve)
          ? pick(shared[curve], nodes).map((value) => value * white)
          : undefined,
      ),
    },
    { component: "misfit", covariance: scaled(misfit) },
  ];
}

function contributionsAt(
  panel: Panel,
  inputs: readonly Input[],
  responses: readonly Response[],
  noise: Noise,
  nodes: Int32Array,
): Contribution[] {
  const { band, traces } = panel.readings;
  const frequencies = pick(traces[0].frequencies, nodes);
  const s11 = { re: pick(traces[0].s11.re, nodes), im: pick(traces[0].s11.im, nodes) };
  const range = { start: band.start, stop: Math.max(band.stop, band.start + 1) };
  const signed = inputs.flatMap((input, at) => {
    const layout = layoutOf(range, [], [input.spans]);
    const changes = responses[at].change.map((values) => pick(values, nodes));
    return Array.from(layout.first, (_, index): Contribution => {
      const shape = valuesOf(
        layout,
        Float64Array.from(layout.first, (__, other) => Number(other === index)),
        0,
        frequencies,
      );
      return {
        component: input.component,
        label: input.spans === 0 ? input.label : `${input.label} ${index + 1}`,
        change: [
          ...changes.map((values) => values.map((value, node) => value * shape[node])),
          ...s11Error(input, frequencies, s11, shape),
        ],
      };
    });
  });
  return [...noiseAt(panel, responses, noise, nodes), ...signed];
}

function flagRules(
  { readings, factors, weights }: Panel,
  output: Output,
  { unit, outliers }: Noise,
): FlagRule[] {
  const sources = weights.filter((_, at) => readings.traces[at].source);
  // Weak reflections amplify every error, which the uncertainties show.
  const limit =
    MAX_NOISE_AMPLIFICATION /
    Math.min(Math.max(...readings.traces.map(({ magnitude }) => magnitude)), 1) ** 2;
  const amplification = (at: number): number =>
    Math.sqrt(
      [1, 2, 3].reduce((sum, curve) => sum + unit[pairIndex(curve, curve)][at], 0) *
        mean(sources.map((own) => own[at])),
    );
  return [
    {
      flag: "ill-conditioned",
      where: whereOf(output, (_, at) => !factors[at] || amplification(at) > limit),
      why: "the sources do not fix the waves there; add sources whose reflections differ in size and in phase",
    },
    {
      flag: "misfit",
      where: outliers,
      why: "the sources disagree there; look for interference, or a tuner state that did not repeat",
    },
  ];
}

function noiseWarnings({ white, misfit }: Noise): string[] {
  if (Number.isNaN(white)) {
    return [
      "Nothing shows the readings' noise, so there are no uncertainties; state uncertainty.reading, or add a source.",
    ];
  }
  if (!(misfit > Math.max(white, OUTLIER.fraction))) return [];
  return [
    `The sources disagree by ${Number((100 * misfit).toPrecision(2))} % more than their noise and the stated errors allow. That counts as misfit; check the gain's drift, the temperatures and the VNA's calibration.`,
  ];
}

function viewOf({ readings, predictions }: Panel, at: number): SourceView {
  const { name, frequencies, usable } = readings.traces[at];
  const { residuals, level, columns } = predictions[at];
  const whole = readings.unknowns === "gain-and-offset" ? columns[GAIN] : level;
  const tns = residuals.map((residual, index) => residual + whole[index]);
  return {
    name,
    frequencies,
    tns,
    residuals,
    rejected: [...usable.keys()].filter((index) => !usable[index]),
  };
}
