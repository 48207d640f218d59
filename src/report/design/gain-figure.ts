import type { GainCurve, LineSetDesign } from "../../study/design/types.js";
import { frequencyAxis } from "../plot/frequency-axis.js";
import { plotSpec } from "../plot/plot-spec.js";
import { COLORS } from "../plot/theme.js";
import type { Layer, LineSeries, Panel } from "../plot/types.js";
import type { Figure } from "../render-svg.js";

/** A blind frequency's gain has no top, so the curves are cut off here. */
const CEILING = 100;

function gainLine({ frequencies, gains }: GainCurve, look: Partial<LineSeries>): Layer {
  const y = gains.map((gain) => Math.min(gain, CEILING));
  return { kind: "line", x: frequencies, y, color: COLORS.blue, ...look };
}

export function gainFigure(design: LineSetDesign): Figure {
  const { nominal, withinTolerance, own, gainLimit, limits, scenario } = design;
  const edges = [scenario.sweep.start, scenario.sweep.stop];
  const isCut = [withinTolerance, own?.curve].some((curve) => curve && curve.worst > CEILING);
  const panel = (title: string, curve: GainCurve, lines: readonly Layer[]): Panel => ({
    title,
    y: { title: "Noise gain", scale: "log", include: [0.5, isCut ? 1.3 * CEILING : 1] },
    layers: [
      {
        kind: "ranges",
        label: "blind",
        color: COLORS.vermilion,
        ranges: curve.blindBands.map(({ start, stop }) => [start, stop]),
      },
      {
        kind: "line",
        x: edges,
        y: [gainLimit, gainLimit],
        label: "flagged above",
        color: COLORS.grey,
        dash: "dotted",
      },
      ...lines,
    ],
  });
  const loose = limits.tolerance
    ? [gainLine(withinTolerance, { label: "worst within the tolerance", dash: "dashed" })]
    : [];
  return {
    name: "noise-gain",
    title: "Noise gain against frequency",
    caption: `The factor by which the lines' equations magnify an error in the readings. Lines are blind where two of them have nearly the same phase.${isCut ? ` The curves are cut off at ${CEILING}.` : ""}`,
    spec: plotSpec({
      x: frequencyAxis(edges),
      panels: [
        panel("The design", nominal, [gainLine(nominal, { label: "as cut" }), ...loose]),
        ...(own
          ? [
              panel("The scenario's own lines", own.curve, [
                gainLine(own.curve, { color: COLORS.ink }),
              ]),
            ]
          : []),
      ],
    }),
  };
}
