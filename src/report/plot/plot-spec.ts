import type { TopLevelSpec } from "vega-lite";
import type { Layouts } from "../render-svg.js";
import { fitScale, frameSpec, type ScaleData } from "./axes.js";
import { legendSpec } from "./legend.js";
import { layerSpec } from "./marks.js";
import { THEME, wrapText } from "./theme.js";
import type { Layer, Plot, Series } from "./types.js";

const WIDTH = 470;
const NARROW_WIDTH = 270;
const HEIGHT = 170;

/** The Vega-Lite specification of a plot. It holds only as much data as its pixels can show. */
export function plotSpec({ x: axis, panels, width = WIDTH }: Plot): Layouts {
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
  const layers = drawn.flatMap(({ marks }) => marks.map(({ layer }) => layer));
  const narrow = Math.min(width, NARROW_WIDTH);
  const wide: TopLevelSpec = {
    config: THEME,
    vconcat: drawn.map(({ title, y, marks }, place) => ({
      width,
      height: y.length,
      ...(title !== undefined && {
        title: { text: wrapText(title, narrow), limit: { expr: "width" } },
      }),
      layer: [
        frameSpec(x, y, place === panels.length - 1, narrow),
        ...marks.map(({ spec }) => spec),
        ...(place === 0 ? legendSpec(layers, width, narrow) : []),
      ],
    })),
  };
  return { wide, narrow };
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
