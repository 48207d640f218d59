import type { TopLevelSpec } from "vega-lite";
import type { Breakdown, Budget, BudgetQuantity } from "../../study/budget/types.js";
import { COLORS, THEME } from "../plot/theme.js";
import type { Figure } from "../render-svg.js";
import { headlineTitle, shown, shownError, statusOf } from "./budget-text.js";

const SHOWN: readonly BudgetQuantity[] = ["tb", "tc", "phiC"];
const MOST_SOURCES = 12;

interface Bar {
  readonly name: string;
  readonly color: string;
  readonly length: (quantity: BudgetQuantity) => number;
}

/** The sources that have the largest share of any quantity that is shown, in their ranked order. */
function leadingSources({ sources }: Breakdown): Breakdown["sources"] {
  const weight = ({ contributions }: Breakdown["method"]): number =>
    SHOWN.reduce(
      (most, quantity) => Math.max(most, Math.abs(contributions[quantity].share) || 0),
      0,
    );
  const leading = sources
    .toSorted((first, second) => weight(second) - weight(first))
    .slice(0, MOST_SOURCES);
  return sources.filter((source) => leading.includes(source));
}

function barsOf({ total }: Budget, breakdown: Breakdown): Bar[] {
  const bar = (name: string, color: string, parts: Breakdown["interaction"]): Bar => ({
    name,
    color,
    length: (quantity) => shown(quantity, parts[quantity].added),
  });
  return [
    { name: "All together", color: COLORS.ink, length: (quantity) => shownError(total, quantity) },
    ...leadingSources(breakdown).map(({ key, contributions }) =>
      bar(key, COLORS.blue, contributions),
    ),
    bar("The method's own error", COLORS.orange, breakdown.method.contributions),
    bar("Interaction", COLORS.grey, breakdown.interaction),
  ];
}

export function rankedBarsFigure(budget: Budget, breakdown: Breakdown): Figure {
  const bars = barsOf(budget, breakdown);
  const spec: TopLevelSpec = {
    config: THEME,
    title: statusOf(budget),
    hconcat: SHOWN.map((quantity, place) => ({
      width: 125,
      height: 20 * bars.length,
      data: {
        values: bars.map(({ name, color, length }) => ({
          name,
          color,
          error: length(quantity) || 0,
        })),
      },
      mark: "bar",
      encoding: {
        y: {
          field: "name",
          type: "nominal",
          sort: null,
          axis: { title: null, labels: place === 0, ticks: false, labelLimit: 260 },
        },
        x: {
          field: "error",
          type: "quantitative",
          axis: { title: headlineTitle(quantity), tickCount: 3, format: "~g" },
        },
        color: { field: "color", type: "nominal", scale: null },
      },
    })),
  };
  const hidden = breakdown.sources.length - MOST_SOURCES;
  return {
    name: "budget-sources",
    title: "What limits the measurement",
    caption: `The rms error that each source adds to the method's own, ranked by Tb. The bars add in squares, and one to the left is taken off: those errors cancel in part.${hidden > 0 ? ` The ${hidden} smallest sources are in the table only.` : ""}`,
    spec,
  };
}
