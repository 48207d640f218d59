import type { Budget, BudgetQuantity, SweepAxis } from "../../study/budget/types.js";
import { plotSpec } from "../plot/plot-spec.js";
import { COLORS } from "../plot/theme.js";
import type { Dash, Layer, Panel } from "../plot/types.js";
import type { Figure } from "../render-svg.js";
import { headlineTitle, shownError, statusOf } from "./budget-text.js";

const SHOWN: readonly BudgetQuantity[] = ["tb", "tc", "phiC"];
const PALETTE = [
  COLORS.blue,
  COLORS.vermilion,
  COLORS.green,
  COLORS.purple,
  COLORS.orange,
  COLORS.sky,
];
const DASHES: readonly Dash[] = ["solid", "dashed", "dotted", "dash-dot"];

function axisTitle({ key, numeric }: SweepAxis): string {
  if (!numeric) return `${key} (its values, numbered from 1)`;
  return numeric.unit ? `${key} (${numeric.unit})` : key;
}

/** The first key runs along the x axis, and each value of a second has a curve of its own. */
export function sweepFigure(
  budget: Budget,
  { axes, points }: NonNullable<Budget["sweep"]>,
): Figure {
  const [along, across] = axes;
  const labels = across?.values ?? [undefined];
  const places = (along.numeric?.values ?? along.values.map((_, index) => index + 1))
    .map((value, index) => ({ value, index }))
    .sort((first, second) => first.value - second.value);
  const x = places.map(({ value }) => value);
  // Room at each end, so that a refused point there does not hide in the frame.
  const room = 0.03 * (x[x.length - 1] - x[0]);
  const include = [x[0] - room, x[x.length - 1] + room];
  const pointAt = (index: number, curve: number): (typeof points)[number] =>
    points[index * labels.length + curve];
  const lost = places.filter(({ index }) =>
    labels.some((_, curve) => !pointAt(index, curve).errors && pointAt(index, curve).trials > 0),
  );
  const refused: Layer = {
    kind: "ranges",
    label: "Refused, or all flagged",
    color: COLORS.ink,
    ranges: lost.map(({ value }) => [value, value]),
  };
  const panels = SHOWN.map((quantity, place): Panel => {
    const curves = labels.flatMap((label, curve): Layer[] => {
      const y = places.map(({ index }) => shownError(pointAt(index, curve), quantity));
      const color = PALETTE[curve % PALETTE.length];
      const dash = DASHES[Math.floor(curve / PALETTE.length) % DASHES.length];
      return [
        { kind: "line", label, color, dash, x, y },
        { kind: "points", color, size: 5, x, y },
      ];
    });
    return {
      title: place === 0 ? statusOf(budget) : undefined,
      y: { title: `rms error of ${headlineTitle(quantity)}`, include: [0] },
      height: 140,
      layers: [refused, ...curves],
    };
  });
  return {
    name: "budget-sweep",
    title: "The error along the sweep",
    caption: `Every point has the same random draws.${across ? ` Each curve is one value of ${across.key}.` : ""}`,
    spec: plotSpec({ x: { title: axisTitle(along), include }, panels }),
  };
}
