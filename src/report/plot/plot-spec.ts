import type { TopLevelSpec } from "vega-lite";
import { fitScale, type Scale, type ScaleData } from "./fit-scale.js";
import { type LayerSpec, layerSpec } from "./layer-spec.js";
import { legendSpec } from "./legend-spec.js";
import { THEME } from "./theme.js";
import type { Layer, Plot, Series } from "./types.js";

const WIDTH = 500;
const HEIGHT = 170;

/** The Vega-Lite specification of a plot. It holds only as much data as its pixels can show. */
export function plotSpec({ x: axis, panels, width = WIDTH }: Plot): TopLevelSpec {
  const xData = scaleData(
    panels.flatMap(({ layers }) => layers),
    (series) => [series.x],
  );
  const x = fitScale(axis, xData, width, 0);
  const drawn = panels.map((panel) => {
    const y = fitScale(panel.y, scaleData(panel.layers, yValues), panel.height ?? HEIGHT, 0.06);
    const marks = panel.layers.flatMap((layer) => {
      const spec = layerSpec(layer, x, y);
      return spec ? [{ layer, spec }] : [];
    });
    return { title: panel.title, y, marks };
  });
  const legend = legendSpec(
    drawn.flatMap(({ marks }) => marks.map(({ layer }) => layer)),
    width,
  );
  return {
    config: THEME,
    vconcat: drawn.map(({ title, y, marks }, place) => ({
      width,
      height: y.length,
      ...(title !== undefined && { title: { text: title, limit: width } }),
      layer: [
        frameSpec(x, y, place === panels.length - 1),
        ...marks.map(({ spec }) => spec),
        ...(place === 0 ? legend : []),
      ],
    })),
  };
}

const yValues = (series: Series): ArrayLike<number>[] =>
  series.kind === "band" ? [series.lower, series.upper] : [series.y];

function scaleData(
  layers: readonly Layer[],
  values: (series: Series) => ArrayLike<number>[],
): ScaleData {
  const series = layers.filter((layer) => layer.kind !== "ranges");
  return {
    trusted: [...new Set(series.filter(({ untrusted }) => !untrusted).flatMap(values))],
    untrusted: series.filter(({ untrusted }) => untrusted).flatMap(values),
  };
}

/** A layer with no data that carries the scales and axes, so that an empty panel has them too. */
function frameSpec(x: Scale, y: Scale, isLowest: boolean): LayerSpec {
  const channel = (field: string, scale: Scale, title: string | null, tickSpacing: number) =>
    ({
      field,
      type: "quantitative",
      scale: {
        type: scale.axis.scale === "log" ? "log" : "linear",
        domain: shownDomain(scale),
        nice: false,
        zero: false,
      },
      axis: { title, minExtent: field === "y" ? 38 : 0, ...ticks(scale, tickSpacing) },
    }) as const;
  return {
    data: { values: [] },
    mark: "point",
    encoding: {
      x: channel("x", x, isLowest ? x.axis.title : null, 65),
      y: channel("y", y, y.axis.title, 32),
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
  if (scale.axis.scale === "log") return { format: "~g", values: logTicks(low, high) };
  if (scale.axis.scale === "angle" && high - low === 360) {
    return { format: "d", values: [-180, -90, 0, 90, 180] };
  }
  const size = Math.max(Math.abs(low), Math.abs(high));
  return {
    format: size >= 1e6 || size < 1e-3 ? "~e" : "~f",
    tickCount: Math.max(3, Math.round(scale.length / spacing)),
  };
}

/** Undefined within less than a decade, where Vega's own ticks are good. */
function logTicks(low: number, high: number): number[] | undefined {
  const decades = Math.log10(high / low);
  if (decades < 1) return undefined;
  const values: number[] = [];
  for (let power = Math.floor(Math.log10(low)); power <= Math.log10(high); power++) {
    for (const digit of decades > 3 ? [1] : [1, 2, 5]) values.push(Number(`${digit}e${power}`));
  }
  return values.filter((value) => value >= low && value <= high);
}
