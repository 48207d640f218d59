import { blockMeans } from "../../numeric/block-means.js";
import { frequencyAxis } from "../plot/frequency-axis.js";
import { plotSpec } from "../plot/plot-spec.js";
import { COLORS } from "../plot/theme.js";
import type { Layer } from "../plot/types.js";
import type { Curves } from "../quantities.js";
import type { Figure } from "../render-svg.js";
import { flaggedRanges } from "./curve-layers.js";
import type { MismatchCase } from "./mismatch-cases.js";

/** From the smallest reflection to the largest. */
const LOOKS = [
  { color: COLORS.blue, dash: "dotted" },
  { color: COLORS.green, dash: "dashed" },
  { color: COLORS.orange, dash: "dash-dot" },
] as const;

/** Scatter from row to row would fill the gaps between the dashes. */
const BLOCKS = 200;

/** The first case is the matched source. `origin` says whose waves these are. */
export function mismatchFigure(
  curves: Curves,
  [matched, ...cases]: readonly MismatchCase[],
  origin: string,
): Figure {
  const { frequencies } = curves;
  const { x, y: ta } = blockMeans(frequencies, matched.best, BLOCKS);
  const ranges = cases.map(({ returnLoss, best, worst }, place) => ({
    label: `${returnLoss} dB return loss`,
    lower: blockMeans(frequencies, best, BLOCKS).y,
    upper: blockMeans(frequencies, worst, BLOCKS).y,
    ...LOOKS[place],
  }));
  const layers: Layer[] = [
    flaggedRanges(curves),
    ...ranges
      .toReversed()
      .map(({ lower, upper, color }): Layer => ({ kind: "band", x, lower, upper, color })),
    { kind: "line", x, y: ta, label: "matched: Ta", color: COLORS.ink, width: 1.2 },
    ...ranges.flatMap(({ lower, upper, ...look }) =>
      [lower, upper].map((y): Layer => ({ kind: "line", x, y, ...look })),
    ),
  ];
  const averaged = frequencies.length > BLOCKS ? " Neighbouring rows are averaged." : "";
  return {
    name: "mismatch",
    title: "Sensitivity to input mismatch",
    caption: `The noise temperature with a mismatched source, from ${origin}. For each return loss, the lower edge is the best case over the source's phase and the upper edge is the worst: Te = (Ta + |Γ|²·Tb ± 2·|Γ|·Tc)/(1 − |Γ|²). A source of unknown phase, such as a mixer behind a cable, may lie anywhere between them.${averaged}`,
    spec: plotSpec({
      x: frequencyAxis(frequencies),
      panels: [{ y: { title: "Noise temperature Te (K)" }, height: 270, layers }],
    }),
  };
}
