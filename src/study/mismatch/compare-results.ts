import { MethodRefusal } from "../../errors.js";
import { describeRange } from "../../rf/resample.js";
import { bandMean, type KnownNoise, resultOn, widthsOf, within } from "./common-grid.js";
import { sourceCost } from "./source-cost.js";
import type { MismatchSource, ResultComparison, SourceCost } from "./types.js";

/** One result is lower than another where they differ by this many standard uncertainties. */
const COVERAGE = 2;

/** A result that states no uncertainty can only be taken at its word. NaN where neither does. */
const combined = (a: number, b: number): number => (Number.isNaN(a) ? b : Math.hypot(a, b || 0));

/** The fewest frequencies in the common band, so that only the finer results are interpolated. */
function commonGrid(costs: readonly SourceCost[]): Float64Array {
  const ranges = costs.map(({ frequencies }) => frequencies);
  const [grid] = ranges
    .map((frequencies) => within(frequencies, ...ranges))
    .filter(({ length }) => length > 0)
    .sort((a, b) => a.length - b.length);
  if (grid) return grid;
  const bands = costs.map(
    ({ name, frequencies }) => `${name} covers ${describeRange(frequencies)}`,
  );
  throw new MethodRefusal(
    `the results' bands do not overlap, so they cannot be compared: ${bands.join(", and ")}; give them one at a time`,
  );
}

function bandsOf(grid: Float64Array, holds: (index: number) => boolean): [number, number][] {
  const bands: [number, number][] = [];
  grid.forEach((frequency, index) => {
    if (!holds(index)) return;
    if (index > 0 && holds(index - 1)) bands[bands.length - 1][1] = frequency;
    else bands.push([frequency, frequency]);
  });
  return bands;
}

/** `costs` are those of `results`, each on its own grid. Their errors are taken as independent. */
export function compareResults(
  results: readonly KnownNoise[],
  costs: readonly SourceCost[],
  source: MismatchSource,
): ResultComparison {
  const frequencies = commonGrid(costs);
  const common = results.map((result) => sourceCost(resultOn(result, frequencies), source));
  const quantity = common.some(({ summary }) => summary) ? "te" : "tns";
  const curves = common.map((cost) => ({
    name: cost.name,
    values: cost[quantity].map((value, index) =>
      cost.flags[index] === (quantity === "te" ? "" : "active") ? value : Number.NaN,
    ),
    u: quantity === "te" ? cost.uTe : cost.uTns,
  }));
  const weights = widthsOf(frequencies).map((width, index) =>
    curves.every(({ values }) => Number.isFinite(values[index])) ? width : 0,
  );
  if (!weights.some(Boolean)) {
    throw new MethodRefusal(
      "no frequency is trusted in all the results, so they cannot be compared; give them one at a time",
    );
  }

  const [first, ...others] = curves;
  const differences = others.map(({ name, values, u }) => {
    const difference = values.map((value, index) => value - first.values[index]);
    const uncertainties = difference.map((value, index) =>
      Number.isNaN(value) ? value : combined(u[index], first.u[index]),
    );
    const [mean, uMean] = [bandMean(difference, weights), bandMean(uncertainties, weights)];
    return { name, values: difference, uncertainties, mean, uMean };
  });
  const lowest = Array.from(frequencies, (_, index) => {
    const beats = (one: typeof first, other: typeof first): boolean =>
      other.values[index] - one.values[index] >
      COVERAGE * (combined(one.u[index], other.u[index]) || 0);
    return (
      curves.find((one) => curves.every((other) => other === one || beats(one, other)))?.name ?? ""
    );
  });
  const wins = curves.map(({ name }) => ({
    name,
    fraction: bandMean(
      Float64Array.from(lowest, (winner) => Number(winner === name)),
      weights,
    ),
    bands: bandsOf(frequencies, (index) => lowest[index] === name),
  }));
  return { frequencies, quantity, differences, lowest, wins };
}
