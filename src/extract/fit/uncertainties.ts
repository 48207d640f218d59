import { wrapAngle } from "../../numeric/angle.js";
import { abs, arg, type Complex, complex, mul, polar } from "../../numeric/complex.js";
import { complexAt } from "../../numeric/complex-array.js";
import { interpolate } from "../../numeric/interpolate.js";
import { median } from "../../numeric/median.js";
import { parametersFromWaves } from "../../rf/noise-parameters.js";
import { rogersBowmanFromWaves } from "../../rf/rogers-bowman.js";
import type { Uncertainties } from "../types.js";
import { chooseSmoothing } from "./choose-smoothing.js";
import { type Curve, prepareCovariance } from "./covariance.js";
import type { MeasurementFit } from "./fit-measurement.js";
import { matchedShifts } from "./matched-shifts.js";
import { normalEquations } from "./normal-equations.js";
import { solvePenalised } from "./solve-penalised.js";
import { curvesOn, splineSpace } from "./spline-space.js";
import type { Fit, Solution, Spans } from "./types.js";
import { MEDIAN_SQUARE, roughness, thinned } from "./white-noise.js";

type Name = keyof Uncertainties;
type Quantities = Partial<Record<Name, number>>;

/** Uncertainties vary smoothly, so they are found at no more rows than this and interpolated. */
const MOST_NODES = 321;
/** Slopes are taken over this share of a standard uncertainty. */
const STEP = 1e-3;
const FINER = 1.5;
const ANGLES: readonly Name[] = ["phiC", "gammaOptAngle"];
/** The standard deviation of an angle of which nothing is known. */
const UNKNOWN_ANGLE = Math.PI / Math.sqrt(3);

function quantitiesOf(values: readonly number[], turn: Complex, hasOffset: boolean): Quantities {
  const [tb, re, im, ta, s11Re, s11Im] = values;
  const correlation = mul(complex(re, im), turn);
  const s11 = complex(s11Re, s11Im);
  if (hasOffset) return leavingWaves(tb, correlation, s11);
  const parameters = parametersFromWaves({ ta, tb, correlation });
  return {
    ta,
    tb,
    tc: abs(correlation),
    phiC: arg(correlation),
    tmin: parameters?.tmin ?? NaN,
    gammaOptMagnitude: parameters ? abs(parameters.gammaOpt) : NaN,
    gammaOptAngle: parameters ? arg(parameters.gammaOpt) : NaN,
    rn: parameters?.rn ?? NaN,
    ...rogersBowmanFromWaves({ ta, tb, correlation }, s11),
  };
}

/** With an offset the curves are Tunc and C + S11·Ta: an amplifier's waves, were its Ta 0. */
export function leavingWaves(
  tUnc: number,
  correlation: Complex,
  s11: Complex,
): { tUnc: number; tCos: number; tSin: number } {
  return { ...rogersBowmanFromWaves({ ta: 0, tb: 0, correlation }, s11), tUnc };
}

/** The law of propagation of uncertainty, with numerical slopes. */
function propagate(
  values: readonly number[],
  covariance: readonly (readonly number[])[],
  quantities: (values: readonly number[]) => Quantities,
): Quantities {
  const steps = values.map((_, at) => STEP * Math.sqrt(covariance[at][at]));
  const moved = steps.map((step, at) => quantities(values.with(at, values[at] + step)));
  const entries = Object.entries(quantities(values)) as [Name, number][];
  return Object.fromEntries(
    entries.map(([name, value]) => {
      const isAngle = ANGLES.includes(name);
      const slopes = steps.map((step, at) => {
        const change = (moved[at][name] ?? NaN) - value;
        return step === 0 ? 0 : (isAngle ? wrapAngle(change) : change) / step;
      });
      const variance = covariance.reduce(
        (total, row, j) =>
          row.reduce((sum, entry, k) => sum + slopes[j] * entry * slopes[k], total),
        0,
      );
      return [name, Math.min(Math.sqrt(variance), isAngle ? UNKNOWN_ANGLE : Infinity)];
    }),
  );
}

/** The same readings on denser knots than the fit trusts. How far it moves shows the splines' own error. */
function finerSolution({ problem, solution, weights }: Fit, set: keyof Spans): Solution {
  const { spans } = solution.space;
  const space = splineSpace(problem, { ...spans, [set]: Math.ceil(FINER * spans[set]) });
  const normal = normalEquations(space, problem.equations, weights);
  return solvePenalised(space, normal, chooseSmoothing(space, normal));
}

/** Standard uncertainties at the first source's frequencies in the shared range. */
export function uncertaintiesOf({ readings, sources, ta, coarse }: MeasurementFit): Uncertainties {
  const { frequencies, s11 } = readings.sources[0];
  const count = Math.min(frequencies.length, MOST_NODES);
  const rows = Array.from({ length: count }, (_, node) =>
    Math.round((node * (frequencies.length - 1)) / (count - 1)),
  );
  const nodes = Float64Array.from(rows, (row) => frequencies[row]);
  const curves: Curve[] = [0, 1, 2].map((index) => ({ fit: sources, index }));
  curves.push(ta ? { fit: ta, index: 0 } : { fit: sources, index: 3 });
  const values = curves.map(({ fit, index }) => curvesOn(fit.solution, nodes)[index]);
  const covarianceAt = prepareCovariance(curves);
  const finer = curvesOn(finerSolution(sources, "waves"), nodes);
  if (ta) finer.push(...curvesOn(finerSolution(ta, "background"), nodes));
  const shifts = [
    values.map((curve, at) => curve.map((value, node) => finer[at][node] - value)),
    ...(ta && coarse ? matchedShifts(coarse, sources, ta, nodes) : []),
  ];
  const traceNoise = median(thinned(roughness(s11.re))) / MEDIAN_SQUARE;

  const found = rows.map((row, node) => {
    const turn = polar(1, -2 * Math.PI * nodes[node] * sources.problem.delay);
    const { re, im } = complexAt(s11, row);
    const covariance = [
      ...covarianceAt(nodes[node]).map((entries, j) => [
        ...entries.map((entry, k) =>
          shifts.reduce((sum, shift) => sum + shift[j][node] * shift[k][node], entry),
        ),
        0,
        0,
      ]),
      [0, 0, 0, 0, traceNoise, 0],
      [0, 0, 0, 0, 0, traceNoise],
    ];
    return propagate([...values.map((curve) => curve[node]), re, im], covariance, (at) =>
      quantitiesOf(at, turn, readings.unknowns === "gain-and-offset"),
    );
  });
  return Object.fromEntries(
    (Object.keys(found[0]) as Name[]).map((name) => {
      const atNodes = Float64Array.from(found, (quantities) => quantities[name] ?? NaN);
      return [name, interpolate(nodes, atNodes, frequencies)];
    }),
  );
}
