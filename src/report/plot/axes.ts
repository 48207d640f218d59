import { wrapText } from "./theme.js";
import type { Axis, Interval, LayerSpec } from "./types.js";

/** An axis with its range chosen. */
export interface Scale {
  readonly axis: Axis;
  /** In the data's unit. */
  readonly domain: Interval;
  /** In pixels. */
  readonly length: number;
  /** From the low end. It is not finite for a value that the axis cannot show. */
  readonly pixel: (value: number) => number;
  readonly pixels: (values: ArrayLike<number>) => Float64Array;
}

export interface ScaleData {
  readonly trusted: readonly ArrayLike<number>[];
  readonly untrusted: readonly ArrayLike<number>[];
}

/** A span below this fraction of the values is rounding, which is not worth magnifying. */
const MIN_SPAN = 1e-6;

const unchanged = (value: number): number => value;

/** `margin` is the fraction of the span that is left free beyond the data. */
export function fitScale(axis: Axis, data: ScaleData, length: number, margin: number): Scale {
  const isLog = axis.scale === "log";
  const forward = isLog ? Math.log10 : unchanged;
  const found = extent(data.trusted, forward) ?? extent(data.untrusted, forward);
  const required = extent([axis.include ?? []], forward);
  const whole = extent([found ?? [], required ?? []], unchanged);
  const padded = found && whole && pad(found, margin, whole[1] - whole[0]);
  const wanted = extent([padded ?? [], required ?? []], unchanged) ?? [0, 1];
  const [low, high] = axis.scale === "angle" ? angleDomain(pad(wanted, 0)) : pad(wanted, 0);
  const pixelsPerUnit = length / (high - low);
  const pixel = (value: number): number =>
    ((isLog ? Math.log10(value) : value) - low) * pixelsPerUnit;
  // Most layers of a plot share one grid.
  let last: [ArrayLike<number>, Float64Array] | undefined;
  const pixels = (values: ArrayLike<number>): Float64Array => {
    if (last?.[0] === values) return last[1];
    const result = new Float64Array(values.length);
    for (let index = 0; index < values.length; index++) result[index] = pixel(values[index]);
    last = [values, result];
    return result;
  };
  return {
    axis,
    domain: isLog ? [10 ** low, 10 ** high] : [low, high],
    length,
    pixel,
    pixels,
  };
}

function extent(
  arrays: readonly ArrayLike<number>[],
  forward: (value: number) => number,
): Interval | undefined {
  let low = Infinity;
  let high = -Infinity;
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

function pad([low, high]: Interval, margin: number, span = high - low): Interval {
  const size = Math.max(Math.abs(low), Math.abs(high));
  const isFlat = high - low <= MIN_SPAN * size;
  const room = isFlat ? 0.05 * size || 1 : margin * span;
  return [low - room, high + room];
}

function angleDomain([low, high]: Interval): Interval {
  return high - low > 240 ? [-180, 180] : [Math.max(low, -180), Math.min(high, 180)];
}

/** Writes 2e+6 as 2e6, 1e-9 with a real minus, and 0e+0 as 0. */
const TIDY_EXPONENT = "replace(replace(replace(datum.label, '0e+0', '0'), 'e+', 'e'), 'e-', 'e−')";

type TickCount = number | { readonly expr: string };

/** A layer with no data that carries the scales and axes, so that an empty panel has them too. */
export function frameSpec(x: Scale, y: Scale, isLowest: boolean, narrow: number): LayerSpec {
  const channel = (field: string, scale: Scale, title: string[] | null, tickCount: TickCount) =>
    ({
      field,
      type: "quantitative",
      scale: {
        ...(scale.axis.scale === "log" ? ({ type: "log" } as const) : { zero: false }),
        domain: shownDomain(scale),
        nice: false,
      },
      axis: {
        title,
        minExtent: field === "y" ? 40 : 0,
        labelExpr: TIDY_EXPONENT,
        ...ticks(scale, tickCount),
      },
    }) as const;
  return {
    data: { values: [] },
    mark: "point",
    encoding: {
      x: channel("x", x, isLowest ? wrapText(x.axis.title, narrow) : null, {
        expr: "max(3, round(width / 65))",
      }),
      y: channel(
        "y",
        y,
        wrapText(y.axis.title, y.length + 10),
        Math.max(3, Math.round(y.length / 32)),
      ),
    },
  };
}

const shownDomain = ({ axis, domain }: Scale): number[] =>
  domain.map((end) => end / (axis.unit ?? 1));

function ticks(
  scale: Scale,
  tickCount: TickCount,
): { format: string; tickCount: TickCount; values?: number[] } {
  const [low, high] = shownDomain(scale);
  if (scale.axis.scale === "log" && high >= 10 * low) {
    const values = logTicks(low, high);
    return {
      format: isOrdinary(low) && isOrdinary(high) ? ".6~r" : "~e",
      tickCount: values.length,
      values,
    };
  }
  if (scale.axis.scale === "angle" && high - low === 360) {
    return { format: "d", tickCount: 5, values: [-180, -90, 0, 90, 180] };
  }
  const size = Math.max(Math.abs(low), Math.abs(high));
  return {
    format: isOrdinary(size) ? "f" : "~e",
    tickCount,
  };
}

const isOrdinary = (size: number): boolean => size >= 1e-3 && size < 1e6;

function logTicks(low: number, high: number): number[] {
  const decades = Math.log10(high / low);
  const step = Math.ceil(decades / 8);
  const values: number[] = [];
  for (
    let power = step * Math.floor(Math.log10(low) / step);
    power <= Math.log10(high);
    power += step
  ) {
    for (const digit of decades > 3 ? [1] : [1, 2, 5]) values.push(Number(`${digit}e${power}`));
  }
  return values.filter((value) => value >= low && value <= high);
}

const UNITS = [
  { name: "GHz", unit: 1e9 },
  { name: "MHz", unit: 1e6 },
  { name: "kHz", unit: 1e3 },
];

/** An axis for data in hertz, in the unit that suits the top of the band. */
export function frequencyAxis(frequencies: ArrayLike<number>): Axis {
  const [start, stop] = [frequencies[0], frequencies[frequencies.length - 1]];
  const { name, unit } = UNITS.find(({ unit }) => stop > 1.5 * unit) ?? { name: "Hz", unit: 1 };
  return { title: `Frequency (${name})`, unit, include: [start, stop] };
}
