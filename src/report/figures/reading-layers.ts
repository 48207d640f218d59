import type { Estimate, SourceView } from "../../extract/types.js";
import { COLORS } from "../plot/theme.js";
import type { LineSeries, PointSeries } from "../plot/types.js";

/** The readings that were used, and those that were left out, which do not set the scale. */
export function readingLayers(
  { frequencies: x, rejected = [] }: Pick<SourceView, "frequencies" | "rejected">,
  values: Float64Array,
): [LineSeries, PointSeries] {
  const used = values.slice();
  const leftOut = new Float64Array(values.length).fill(Number.NaN);
  for (const index of rejected) [used[index], leftOut[index]] = [Number.NaN, values[index]];
  const look = { label: "left out", color: COLORS.grey, shape: "cross", size: 5 } as const;
  return [
    { kind: "line", x, y: used, color: COLORS.blue, width: 0.9 },
    { kind: "points", x, y: leftOut, untrusted: true, ...look },
  ];
}

export function aboutLeftOut(views: readonly SourceView[]): string {
  if (!views.some(({ rejected }) => rejected?.length)) return "";
  return " Crosses are readings that were left out; one on the frame lies beyond it.";
}

export function aboutTns({ waves }: Estimate): string {
  return `Tns is the noise referred to the input, with the gain and the mismatch taken out. It includes what a lossy source emits${waves ? "" : ", and the readings' unknown offset"}.`;
}
