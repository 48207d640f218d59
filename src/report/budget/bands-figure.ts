import { BUDGET_QUANTITIES, type Budget } from "../../study/budget/types.js";
import { frequencyAxis } from "../plot/frequency-axis.js";
import { plotSpec } from "../plot/plot-spec.js";
import { COLORS } from "../plot/theme.js";
import type { Panel } from "../plot/types.js";
import { quantityTitle } from "../quantities.js";
import type { Figure } from "../render-svg.js";
import { shown, statusOf } from "./budget-text.js";

export function bandsFigure(budget: Budget): Figure {
  const { frequencies: x, curves } = budget;
  const panels = BUDGET_QUANTITIES.map((quantity, place): Panel => {
    const { low, high, bias, rms } = curves[quantity];
    const inUnit = (values: Float64Array): Float64Array =>
      values.map((value) => shown(quantity, value));
    return {
      title: place === 0 ? statusOf(budget) : undefined,
      y: { title: `Error of ${quantityTitle(quantity)}`, include: [0] },
      height: 115,
      layers: [
        {
          kind: "band",
          label: "95 % of trials",
          color: COLORS.blue,
          x,
          lower: inUnit(low),
          upper: inUnit(high),
        },
        { kind: "line", label: "rms", color: COLORS.vermilion, x, y: inUnit(rms) },
        { kind: "line", label: "Bias", color: COLORS.blue, x, y: inUnit(bias) },
      ],
    };
  });
  return {
    name: "budget-bands",
    title: "The error against frequency",
    caption:
      "The estimate less the truth, with every source on. A gap is where every trial was flagged.",
    spec: plotSpec({ x: frequencyAxis(x), panels }),
  };
}
