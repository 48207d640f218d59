import type { Estimate, SourceView } from "../../extract/types.js";
import { blockMeans } from "../../numeric/block-means.js";
import { formatSi } from "../../numeric/format-si.js";
import { frequencyAxis } from "../plot/frequency-axis.js";
import { plotSpec } from "../plot/plot-spec.js";
import { COLORS } from "../plot/theme.js";
import type { Layer, Panel } from "../plot/types.js";
import type { Figure } from "../render-svg.js";
import { aboutLeftOut, aboutTns, readingLayers } from "./reading-layers.js";

const RESIDUAL_BLOCKS = 250;

const panelHeight = (count: number): number => Math.max(80, 170 - 25 * count);

export function sourcesFigure(estimate: Estimate): Figure {
  const views = estimate.sources;
  return {
    name: "sources",
    title: "Every source, referred to the input",
    caption: `${aboutTns(estimate)} A longer line ripples faster, and a source that is nearly matched hardly at all. Each panel has its own scale.${aboutLeftOut(views)}`,
    spec: plotSpec({
      x: frequencyAxis(views[0].frequencies),
      panels: views.map((view) => ({
        title: view.name,
        y: { title: "Tns (K)" },
        height: panelHeight(views.length),
        layers: readingLayers(view, view.tns),
      })),
    }),
  };
}

export function residualsFigure(views: readonly SourceView[]): Figure {
  const panels = views.flatMap((view): Panel[] => {
    if (!view.residuals) return [];
    const { name, strayDelay } = view;
    const title =
      strayDelay === undefined
        ? name
        : `Stray ripple of ${formatSi(strayDelay, "s", 3)} in ${name}`;
    const y = { title: "Residual (K)", include: [-1e-6, 1e-6] };
    return [
      { title, y, height: panelHeight(views.length), layers: residualLayers(view, view.residuals) },
    ];
  });
  return {
    name: "residuals",
    title: "Residuals of the fit",
    caption: `Tns as measured, less Tns as fitted, for each source. They should look like noise round zero. A ripple at a new delay is a reflection that the fit does not know, and that delay is the round trip of the cable at fault. An offset, a slope or a ripple at the source's own delay points rather to drift, or to a wrong temperature or reflection.${aboutLeftOut(views)}`,
    spec: plotSpec({ x: frequencyAxis(views[0].frequencies), panels }),
  };
}

/** Dense scatter hides a small ripple or offset, which its local mean shows. */
function residualLayers(view: SourceView, residuals: Float64Array): Layer[] {
  const [readings, leftOut] = readingLayers(view, residuals);
  if (residuals.length < 4 * RESIDUAL_BLOCKS) return [readings, leftOut];
  const mean = blockMeans(readings.x, readings.y, RESIDUAL_BLOCKS);
  return [
    { ...readings, label: "each reading", color: COLORS.sky },
    { kind: "line", ...mean, label: "local mean", color: COLORS.ink, width: 1 },
    leftOut,
  ];
}
