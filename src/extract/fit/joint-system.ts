/** The fit's linear system, widened by labelled inputs. It tells what each input could explain. */

import {
  type Equations,
  gradientOf,
  inBlocks,
  informationOf,
  type Layout,
} from "../../numeric/normal-equations.js";
import { type Skyline, skyline } from "../../numeric/skyline.js";
import { addTo } from "../../numeric/sums.js";
import type { Input } from "./inputs.js";
import { CURVES } from "./model.js";
import { type FitProblem, groupsOf, layoutWith } from "./problem.js";
import type { Readings } from "./readings.js";
import { MIN_SMOOTHING, penalised, penaltyOf } from "./solve.js";

/** A problem about some coefficients, with the equations and the weights of each trace. */
export interface Linearised {
  readonly problem: FitProblem;
  readonly coefficients: Float64Array;
  readonly equations: readonly Equations[];
  readonly weights: readonly Float64Array[];
}

export interface JointSystem {
  readonly layout: Layout;
  readonly equations: readonly Equations[];
  /** Of each trace. */
  readonly informations: readonly Skyline[];
  readonly information: Skyline;
  /** The inputs' priors. The curves are free, unless the caller or the user smooths them. */
  readonly penalty: Skyline;
  /** The data's gradient, minus the pull of the penalty. */
  readonly gradient: Float64Array;
}

/** An error that is not stated must stand out by this many standard deviations. */
export const SIGNIFICANCE = 3.5;
/** Means of a long sweep stand for its readings where there are this many of them. */
const MIN_BLOCKS = { sweep: 4000, cycle: 32 };

/** `inputs` starts with the fitted ones, so that the fit's own system is this one's corner. */
export function jointSystem(
  at: Linearised,
  inputs: readonly Input[],
  smoothing: readonly number[] = [],
): JointSystem {
  const { problem, weights } = at;
  const { readings } = problem;
  const layout = layoutWith(readings, problem.spans, inputs);
  const equations = at.equations.map(({ frequencies, residuals, columns }, trace) => {
    const by = inputs.length > 0 && problem.sensitivities(trace);
    const ofInputs = inputs.flatMap((input, place) => {
      const values = by && input.column(readings.traces[trace], by);
      return values ? { unknown: CURVES.length + place, values } : [];
    });
    const ofCurves = columns.filter(({ unknown }) => unknown < CURVES.length);
    return { frequencies, residuals, columns: [...ofCurves, ...ofInputs] };
  });

  const information = skyline(layout.first);
  const gradient = new Float64Array(layout.first.length);
  const informations = equations.map((whole, trace) => {
    const size = blockSize(readings, trace);
    const own =
      size > 1
        ? inBlocks(whole, weights[trace], size)
        : { equations: whole, weights: weights[trace] };
    const part = informationOf(layout, [own.equations], [own.weights]);
    addTo(information.values, part.values);
    addTo(gradient, gradientOf(layout, [own.equations], [own.weights]));
    return part;
  });
  const groups = groupsOf(problem).map(({ curves, weight }, group) => ({
    curves,
    weight: weight ?? smoothing[group] ?? MIN_SMOOTHING,
  }));
  const penalty = penaltyOf(layout, information, groups);
  const coefficients = new Float64Array(layout.first.length);
  coefficients.set(at.coefficients);
  penalised(gradient, penalty, coefficients);
  return { layout, equations, informations, information, penalty, gradient };
}

/** How many readings of a long sweep may be averaged. An error ripples at up to twice the line's delay. */
function blockSize({ traces, band }: Readings, trace: number): number {
  const cycles = 2 * Math.max(...traces.map(({ delay }) => delay)) * (band.stop - band.start);
  return Math.floor(
    traces[trace].frequencies.length / Math.max(MIN_BLOCKS.sweep, MIN_BLOCKS.cycle * cycles),
  );
}
