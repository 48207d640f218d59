import type { TopLevelSpec } from "vega-lite";
import type { Scale } from "./fit-scale.js";
import { layerRows } from "./layer-rows.js";
import { symbolPath } from "./symbol-path.js";
import { DASHES, SHADE_OPACITY } from "./theme.js";
import type { Layer } from "./types.js";

export type LayerSpec = Extract<TopLevelSpec, { layer: unknown }>["layer"][number];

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
