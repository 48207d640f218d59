import type { Scale } from "./axes.js";
import { DASHES, SHADE_OPACITY, symbolPath } from "./theme.js";
import { type Trace, thinBand, thinCurve, thinPoints } from "./thin.js";
import type { Interval, Layer, LayerSpec } from "./types.js";

const X = { field: "x", type: "quantitative" } as const;
const Y = { field: "y", type: "quantitative" } as const;

/** The marks of one layer. Its panel gives the scales and the axes. */
export function layerSpec(layer: Layer, x: Scale, y: Scale): LayerSpec | undefined {
  const data = { values: layerRows(layer, x, y) };
  if (data.values.length === 0) return undefined;
  const { color } = layer;
  const path = { color, clip: true, order: false, invalid: "break-paths-show-domains" } as const;
  switch (layer.kind) {
    case "line": {
      const isJagged = data.values.length > x.length;
      const stroke = {
        strokeWidth: layer.width ?? (isJagged ? 0.7 : 1.6),
        strokeDash: DASHES[layer.dash ?? "solid"],
        strokeCap: "round",
        strokeJoin: "round",
      } as const;
      return { data, mark: { type: "line", ...path, ...stroke }, encoding: { x: X, y: Y } };
    }
    case "band":
      return {
        data,
        mark: { type: "area", ...path, orient: "vertical", opacity: SHADE_OPACITY },
        encoding: { x: X, y: Y, y2: { field: "y2" } },
      };
    case "points": {
      const { shape = "circle", size = 3 } = layer;
      // Vega's own circle takes half the bytes of a path.
      const symbol = { shape: shape === "circle" ? shape : symbolPath(shape), size: size ** 2 };
      return {
        data,
        mark: { type: "point", color, filled: true, opacity: 1, ...symbol },
        encoding: { x: X, y: Y },
      };
    }
    case "ranges":
      return {
        data,
        // The stroke keeps a range of no width visible.
        mark: { type: "rect", color, stroke: color, strokeWidth: 1, opacity: SHADE_OPACITY },
        encoding: { x: X, x2: { field: "x2" } },
      };
  }
}

/** One datum of a specification, in its axes' units. A null `y` breaks a line or a band. */
interface Row {
  readonly x: number;
  readonly x2?: number;
  readonly y?: number | null;
  readonly y2?: number;
}

/** What is drawn of a layer: enough for the frame's pixels, however long its data. */
function layerRows(layer: Layer, x: Scale, y: Scale): Row[] {
  if (layer.kind === "ranges") {
    return mergeRanges(layer.ranges, x).map(([start, stop]) => ({
      x: shown(x, start, 0),
      x2: shown(x, stop, 0),
    }));
  }
  if (!hasValue(layer.kind === "band" ? layer.lower : layer.y)) return [];
  const columns = x.pixels(layer.x);
  const trace = (values: ArrayLike<number>): Trace => ({ x: columns, y: y.pixels(values) });
  const jump = y.axis.scale === "angle" ? y.pixel(180) - y.pixel(0) : Infinity;
  const row = (values: ArrayLike<number>, index: number, reach: number): Row => ({
    x: shown(x, layer.x[index], reach),
    y: shown(y, values[index], reach),
  });
  switch (layer.kind) {
    case "points":
      return thinPoints(trace(layer.y)).map((index) => row(layer.y, index, 0));
    case "line":
      return joinPieces(thinCurve(trace(layer.y), jump), (index) => row(layer.y, index, FAR));
    case "band":
      return joinPieces(thinBand(trace(layer.lower), trace(layer.upper), jump), (index) => ({
        ...row(layer.lower, index, FAR),
        y2: shown(y, layer.upper[index], FAR),
      }));
  }
}

/** In spans beyond the frame. Viewers draw wrongly, or never finish, where a path goes further. */
const FAR = 20;

function shown({ axis, domain: [low, high] }: Scale, value: number, reach: number): number {
  const room = reach * (high - low);
  return Math.min(Math.max(value, low - room), high + room) / (axis.unit ?? 1);
}

function hasValue(values: ArrayLike<number>): boolean {
  for (let index = 0; index < values.length; index++) if (!Number.isNaN(values[index])) return true;
  return false;
}

function joinPieces(pieces: number[][], rowAt: (index: number) => Row): Row[] {
  return pieces.flatMap((piece, place) => {
    const rows = piece.map(rowAt);
    return place === 0 ? rows : [{ x: rows[0].x, y: null }, ...rows];
  });
}

/** Joins ranges that are less than a pixel apart. */
function mergeRanges(ranges: readonly Interval[], { pixel }: Scale): Interval[] {
  const merged: [number, number][] = [];
  for (const [start, stop] of ranges) {
    const last = merged.at(-1);
    if (last && pixel(start) - pixel(last[1]) < 1) last[1] = Math.max(last[1], stop);
    else merged.push([start, stop]);
  }
  return merged;
}
