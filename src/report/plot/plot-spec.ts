import type { TopLevelSpec } from "vega-lite";
import type { Layouts } from "../render-svg.js";
import { fitScale, frameSpec, type ScaleData } from "./axes.js";
import { layerSpec } from "./marks.js";
import { FONT_SIZE, SHADE_OPACITY, symbolPath, THEME, textWidth, wrapText } from "./theme.js";
import type { Dash, Layer, LayerSpec, Plot, Series } from "./types.js";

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

/** Half the width of a key, in pixels. Its path is drawn from −1 to 1. */
const KEY = 10;
const KEY_AND_GAPS = 2 * KEY + 20;

/** Where each dash of a key starts and stops. */
const STROKES: Readonly<Record<Dash, readonly (readonly [number, number])[]>> = {
  solid: [[-1, 1]],
  dashed: [
    [-1, -0.2],
    [0.2, 1],
  ],
  dotted: [-1, -0.4, 0.2, 0.8].map((start) => [start, start + 0.2]),
  "dash-dot": [
    [-1, 0.3],
    [0.7, 1],
  ],
};

/**
 * An unseen layer whose legend lists the labelled layers. Vega-Lite has one kind of key for a whole
 * legend, so each key is a filled path. The labels are data: no expression is made from them.
 */
function legendSpec(layers: readonly Layer[], width: number, narrow: number): LayerSpec[] {
  const entries = new Map<string, Layer>();
  for (const layer of layers.toSorted((a, b) => rank(a) - rank(b))) {
    if (layer.label !== undefined && !entries.has(layer.label)) entries.set(layer.label, layer);
  }
  if (entries.size === 0) return [];
  const labels = [...entries.keys()];
  const keys = [...entries.values()];
  const widths = labels.map((label) => textWidth(label, FONT_SIZE));
  const [few, many] = [narrow, width].map((available) => columnCount(widths, available));
  const legend = {
    title: null,
    columns: { expr: `width < ${width} ? ${few} : ${many}` },
    labelLimit: { expr: `width - ${2 * KEY}` },
    symbolSize: (2 * KEY) ** 2,
    symbolOpacity: 1,
    symbolStrokeWidth: 0,
    symbolLimit: 0,
    rowPadding: -3,
  };
  const field = { field: "label", type: "nominal", sort: null, legend } as const;
  return [
    {
      data: { values: labels.map((label) => ({ label })) },
      mark: { type: "point", filled: true, size: 0 },
      encoding: {
        color: { ...field, scale: { range: keys.map(keyColor) } },
        shape: { ...field, scale: { range: keys.map(keyPath) } },
      },
    },
  ];
}

/** What matters most comes first, though it is drawn last. */
function rank(layer: Layer): number {
  if (layer.kind === "ranges") return 3;
  if (layer.untrusted) return 2;
  return layer.kind === "band" ? 1 : 0;
}

/** The fewest rows that fit the width, filled evenly. */
function columnCount(widths: readonly number[], available: number): number {
  for (let rows = 1; rows < widths.length; rows++) {
    const widest = new Array<number>(Math.ceil(widths.length / rows)).fill(0);
    for (const [index, width] of widths.entries()) {
      widest[index % widest.length] = Math.max(widest[index % widest.length], width);
    }
    const total = widest.reduce((sum, width) => sum + width + KEY_AND_GAPS, 0);
    if (total <= available) return widest.length;
  }
  return 1;
}

function keyColor({ kind, color }: Layer): string {
  if (kind === "line" || kind === "points") return color;
  const onWhite = (hex: string): string =>
    Math.round(255 - SHADE_OPACITY * (255 - Number.parseInt(hex, 16))).toString(16);
  return color.replace(/[\da-f]{2}/gi, onWhite);
}

function keyPath(layer: Layer): string {
  const bar = (start: number, stop: number, half: number): string =>
    `M${start},${-half}L${stop},${-half}L${stop},${half}L${start},${half}Z`;
  switch (layer.kind) {
    case "points":
      return symbolPath(layer.shape ?? "circle", 0.3);
    case "line":
      return STROKES[layer.dash ?? "solid"].map(([start, stop]) => bar(start, stop, 0.1)).join("");
    default:
      return bar(-1, 1, 0.5);
  }
}
