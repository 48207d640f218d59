import { DEGREE, evaluateSpline, splineBasis } from "../../numeric/b-spline.js";
import { indexRange } from "../../numeric/index-range.js";
import { solveFactored } from "../../numeric/skyline.js";
import type { CoarseMatched } from "./coarse-matched.js";
import { basesOn, splitByCurve } from "./spline-space.js";
import type { Fit } from "./types.js";

/** For each independent error of a coarse matched result, how it moves Tb, C's parts and Ta. */
export function matchedShifts(
  { frequencies, errors }: CoarseMatched,
  sources: Fit,
  ta: Fit,
  nodes: Float64Array,
): Float64Array[][] {
  const [ofWaves, ofTa] = [sources, ta].map((fit) => prepareShift(fit, frequencies, nodes));
  return errors.flatMap((own, point) =>
    own.map((error) => [
      // The sources' target is Tout·|1 − Γ·S11|²/G − Ta, less the source's own noise.
      ...ofWaves(point, (level) => -level * error.logGain - error.ta),
      ...ofTa(point, () => error.ta),
    ]),
  );
}

/** How the curves move where the targets change at one point of a grid, fading to its neighbours. */
function prepareShift(
  { problem, solution: { space, factor }, weights }: Fit,
  grid: Float64Array,
  nodes: Float64Array,
): (point: number, change: (level: number) => number) => Float64Array[] {
  const atNodes = basesOn(space, nodes);
  // With a matched result, all curves of a fit have the same knots.
  const bases = problem.traces.map(({ frequencies }) =>
    splineBasis(frequencies, space.band, atNodes[0].spans),
  );
  return (point, change) => {
    const centre = grid[point];
    const [below, above] = [grid[point - 1] ?? centre, grid[point + 1] ?? centre];
    const right = new Float64Array(space.first.length);
    problem.traces.forEach(({ frequencies }, trace) => {
      const { level, columns } = problem.equations[trace];
      const { starts, values } = bases[trace];
      const { from, to } = indexRange(frequencies, below, above);
      for (let index = from, span = 0; index < to; index++) {
        while (starts[span + 1] <= index) span++;
        const away = frequencies[index] - centre;
        const share = away === 0 ? 1 : 1 - away / ((away < 0 ? below : above) - centre);
        const pull = weights[trace][index] * share * change(level[index]);
        for (let curve = 0; curve < columns.length; curve++) {
          for (let j = 0; j <= DEGREE; j++) {
            right[space.rows[curve][span + j]] += pull * columns[curve][index] * values[j][index];
          }
        }
      }
    });
    return splitByCurve(space, solveFactored(factor, right)).map((coefficients, curve) =>
      evaluateSpline(atNodes[curve], coefficients),
    );
  };
}
