import type { Scale } from "./fit-scale.js";
import type { LayerSpec } from "./layer-spec.js";
import { wrapText } from "./text-width.js";

/** Writes 2e+6 as 2e6, 1e-9 with a real minus, and 0e+0 as 0. */
const TIDY_EXPONENT = "replace(replace(replace(datum.label, '0e+0', '0'), 'e+', 'e'), 'e-', 'e−')";

/** A layer with no data that carries the scales and axes, so that an empty panel has them too. */
export function frameSpec(x: Scale, y: Scale, isLowest: boolean): LayerSpec {
  const channel = (field: string, scale: Scale, title: string[] | null, tickSpacing: number) =>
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
        ...ticks(scale, tickSpacing),
      },
    }) as const;
  return {
    data: { values: [] },
    mark: "point",
    encoding: {
      x: channel("x", x, isLowest ? wrapText(x.axis.title, x.length) : null, 65),
      y: channel("y", y, wrapText(y.axis.title, y.length + 10), 32),
    },
  };
}

const shownDomain = ({ axis, domain }: Scale): number[] =>
  domain.map((end) => end / (axis.unit ?? 1));

function ticks(
  scale: Scale,
  spacing: number,
): { format: string; tickCount?: number; values?: number[] } {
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
    tickCount: Math.max(3, Math.round(scale.length / spacing)),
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
