import { median } from "../../numeric/median.js";
import { costOf, isUsable } from "./length-cost.js";
import type { LengthPrediction } from "./types.js";

/** Lengths within this factor are neighbours. */
const NEIGHBOURHOOD = 1.3;
/** Costs within this factor of each other always count as equal. */
const AS_GOOD = 1.01;
export const NEARLY_AS_GOOD = 1.1;
/** A line of twice the length is harder to make and to fit in, so it must gain this factor. */
const PRICE_OF_DOUBLING = 1.02;
/** The valley holds the costs within this factor of the least. */
const VALLEY = 1.3;

/** The shortest and the longest that a line may come out. */
export function toleranceEnds(length: number, tolerance: number): [number, number] {
  if (tolerance === 0) return [length, length];
  const rounded = (end: number): number => Number(Math.max(end, 0).toPrecision(12));
  return [rounded(length - tolerance), rounded(length + tolerance)];
}

/**
 * The cost that a line of this length can be relied on for: the worst within the tolerance, and no
 * less than the mean over its neighbours, so that no length wins by a lucky dip.
 */
export function reliableCost(
  length: number,
  curve: readonly LengthPrediction[],
  tolerance: number,
): number {
  const [least, most] = toleranceEnds(length, tolerance);
  const within = curve.filter((point) => point.length >= least && point.length <= most);
  if (!within.every((point) => isUsable(point, curve))) return Infinity;
  const around = curve
    .filter((point) => Math.abs(Math.log(point.length / length)) <= Math.log(NEIGHBOURHOOD))
    .map(costOf)
    .filter(Number.isFinite);
  const mean = around.reduce((sum, cost) => sum + cost, 0) / around.length;
  return Math.max(mean, ...within.map(costOf));
}

/**
 * The factor within which costs count as equal: twice the usual gap between a cost in the valley
 * and the mean of its two neighbours. A smaller difference is chance, or a beat of two ripples.
 */
export function equalWithin(curve: readonly LengthPrediction[]): number {
  const costs = curve.map(costOf);
  const top = VALLEY * Math.min(...costs);
  const gaps = costs.flatMap((cost, index) => {
    const [before, after] = [costs[index - 1], costs[index + 1]];
    return Math.max(before, cost, after) < top ? [Math.abs((before + after) / 2 / cost - 1)] : [];
  });
  const roughness = gaps.length > 0 ? 2 * median(Float64Array.from(gaps)) : 0;
  return Math.min(Math.max(1 + roughness, AS_GOOD), NEARLY_AS_GOOD);
}

export interface Choice {
  readonly length: number;
  readonly cost: number;
}

/** The shortest of the candidates that is as good as any. Undefined where none is usable. */
export function chooseLength(
  candidates: readonly number[],
  costAt: (length: number) => number,
  margin = AS_GOOD,
): Choice | undefined {
  const choices = candidates.map((length) => ({ length, cost: costAt(length) }));
  const priced = ({ length, cost }: Choice): number =>
    cost * PRICE_OF_DOUBLING ** Math.log2(length);
  const best = Math.min(...choices.map(priced));
  const least = choices.find((choice) => priced(choice) === best)?.cost ?? Infinity;
  return choices.find(({ cost }) => cost < Infinity && cost <= margin * least);
}

/** The last candidate that is nearly as good as the choice, going from it by `step` of ±1. */
export function lastGood(
  candidates: readonly number[],
  choice: Choice,
  step: number,
  costAt: (length: number) => number,
): number {
  let index = candidates.indexOf(choice.length);
  const isGood = (length?: number): boolean =>
    length !== undefined && costAt(length) <= NEARLY_AS_GOOD * choice.cost;
  while (isGood(candidates[index + step])) index += step;
  return candidates[index];
}
