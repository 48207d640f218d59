import { toDegrees, wrapAngle } from "../../numeric/angle.js";
import { WAVES } from "../../rf/wave-errors.js";
import type { Answer, ReportedCase } from "../../study/verify/types.js";
import { flaggedRanges, modelLayers, quantityAxis } from "../figures/curve-layers.js";
import { frequencyAxis } from "../plot/frequency-axis.js";
import { plotSpec } from "../plot/plot-spec.js";
import { COLORS } from "../plot/theme.js";
import { modelCurves } from "../quantities.js";
import type { Figure } from "../render-svg.js";

/** An answer whose rows are those of the truth, drawn beside it. */
export function answerFigure({ name, trial, judged }: ReportedCase, answer: Answer): Figure {
  const truth = modelCurves(trial.truth);
  const x = truth.frequencies;
  const flags = judged.map((counts, row) => (counts && !answer.flags[row] ? "" : "excluded"));
  const shade = { ...flaggedRanges({ frequencies: x, flags }), label: "not compared" };
  const values = { ...answer, phiC: answer.phiC.map((phase) => toDegrees(wrapAngle(phase))) };
  return {
    name: `case-${name}`,
    title: `The result of ${name} beside the truth`,
    caption: "Dashed lines are the model. Shaded rows are flagged, or beyond such a method.",
    spec: plotSpec({
      x: frequencyAxis(x),
      panels: WAVES.map(({ key }) => {
        const y = values[key].map((value, row) => (flags[row] ? Number.NaN : value));
        return {
          y: quantityAxis(key),
          height: 100,
          layers: [
            shade,
            { kind: "line", x, y, label: "result", color: COLORS.blue },
            ...modelLayers(truth, key, COLORS.vermilion),
          ],
        };
      }),
    }),
  };
}
