import { amplitudeFromDb } from "../../numeric/decibel.js";
import { type NoiseWaveArrays, noiseTemperatureRange, noiseWavesAt } from "../../rf/noise-waves.js";
import { frequencyAxis } from "../plot/frequency-axis.js";
import { plotSpec } from "../plot/plot-spec.js";
import { COLORS } from "../plot/theme.js";
import type { Layer } from "../plot/types.js";
import type { Curves } from "../quantities.js";
import type { Figure } from "../render-svg.js";
import { flaggedRanges, trustedOnly } from "./curve-layers.js";

/** In dB, from the widest band to the narrowest. */
const RETURN_LOSSES = [
  { returnLoss: 6, color: COLORS.orange, dash: "dash-dot" },
  { returnLoss: 10, color: COLORS.green, dash: "dashed" },
  { returnLoss: 20, color: COLORS.blue, dash: "dotted" },
] as const;

/** What mismatch costs. `origin` says whose waves these are, such as "the model". */
export function mismatchFigure(curves: Curves, waves: NoiseWaveArrays, origin: string): Figure {
  const x = curves.frequencies;
  const bands = RETURN_LOSSES.flatMap(({ returnLoss, color, dash }): Layer[] => {
    const [lower, upper] = extremes(waves, amplitudeFromDb(-returnLoss)).map((edge) =>
      trustedOnly(edge, curves),
    );
    const edge = { kind: "line", x, color, dash, width: 1.3 } as const;
    return [
      { kind: "band", x, lower, upper, color },
      { ...edge, y: upper, label: `${returnLoss} dB return loss` },
      { ...edge, y: lower },
    ];
  });
  const matched = { x, y: trustedOnly(waves.ta, curves), color: COLORS.ink, width: 1.1 };
  return {
    name: "mismatch",
    title: "Sensitivity to input mismatch",
    caption: `The noise temperature Te with a mismatched source, from ${origin}. For each return loss, the lower edge is the best case over the source's phase and the upper edge is the worst: Te = (Ta + |Γ|²·Tb ± 2·|Γ|·Tc)/(1 − |Γ|²). A source of unknown phase, such as a mixer behind a cable, may lie anywhere between them.`,
    spec: plotSpec({
      x: frequencyAxis(x),
      panels: [
        {
          y: { title: "Noise temperature Te (K)" },
          height: 270,
          layers: [
            flaggedRanges(curves),
            ...bands,
            { kind: "line", ...matched, label: "matched: Ta" },
          ],
        },
      ],
    }),
  };
}

function extremes(waves: NoiseWaveArrays, magnitude: number): Float64Array[] {
  const [best, worst] = [new Float64Array(waves.ta.length), new Float64Array(waves.ta.length)];
  for (let index = 0; index < best.length; index++) {
    const range = noiseTemperatureRange(noiseWavesAt(waves, index), magnitude);
    best[index] = range.best;
    worst[index] = range.worst;
  }
  return [best, worst];
}
