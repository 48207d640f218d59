import type { Axis, Interval } from "./types.js";

/** An axis with its range chosen. */
export interface Scale {
  readonly axis: Axis;
  /** In the data's unit. */
  readonly domain: Interval;
  /** In pixels. */
  readonly length: number;
  /** From the low end. It is not finite for a value that the axis cannot show. */
  readonly pixel: (value: number) => number;
}

export interface ScaleData {
  readonly trusted: readonly ArrayLike<number>[];
  readonly untrusted: readonly ArrayLike<number>[];
}

/** A span below this share of the values is rounding, which is not worth magnifying. */
const LEAST_SPAN = 1e-6;

const unchanged = (value: number): number => value;

/** `margin` is the share of the span that is left free beyond the data. */
export function fitScale(axis: Axis, data: ScaleData, length: number, margin: number): Scale {
  const isLog = axis.scale === "log";
  const forward = isLog ? Math.log10 : unchanged;
  const found = extent(data.trusted, forward) ?? extent(data.untrusted, forward);
  const required = extent([axis.include ?? []], forward);
  const padded = found && pad(found, margin);
  const wanted = extent([padded ?? [], required ?? []], unchanged) ?? [0, 1];
  const [low, high] = axis.scale === "angle" ? angleDomain(pad(wanted, 0)) : pad(wanted, 0);
  const pixelsPerUnit = length / (high - low);
  return {
    axis,
    domain: isLog ? [10 ** low, 10 ** high] : [low, high],
    length,
    pixel: (value) => ((isLog ? Math.log10(value) : value) - low) * pixelsPerUnit,
  };
}

function extent(
  arrays: readonly ArrayLike<number>[],
  forward: (value: number) => number,
): Interval | undefined {
  let [low, high] = [Infinity, -Infinity];
  for (const values of arrays) {
    for (let index = 0; index < values.length; index++) {
      const value = forward(values[index]);
      if (!Number.isFinite(value)) continue;
      if (value < low) low = value;
      if (value > high) high = value;
    }
  }
  return low <= high ? [low, high] : undefined;
}

function pad([low, high]: Interval, margin: number): Interval {
  const size = Math.max(Math.abs(low), Math.abs(high));
  const isFlat = high - low <= LEAST_SPAN * size;
  const room = isFlat ? 0.05 * size || 1 : margin * (high - low);
  return [low - room, high + room];
}

function angleDomain([low, high]: Interval): Interval {
  return high - low > 240 ? [-180, 180] : [Math.max(low, -180), Math.min(high, 180)];
}
