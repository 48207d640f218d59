import type { Estimate, SourceView } from "../../extract/types.js";
import { formatSi } from "../../numeric/format-si.js";
import type { Source } from "../../rf/measurement.js";
import { frequencyAxis } from "../plot/frequency-axis.js";
import { plotSpec } from "../plot/plot-spec.js";
import { COLORS } from "../plot/theme.js";
import type { Layer, LineSeries, Panel, PointSeries } from "../plot/types.js";
import type { Figure } from "../render-svg.js";
import { blockMeans } from "./block-means.js";
import { flaggedRanges } from "./curve-layers.js";

const READINGS = { kind: "line", color: COLORS.blue, width: 0.9 } as const;
const RESIDUAL_BLOCKS = 250;
const LEFT_OUT = " Crosses are readings that were left out; one on the frame lies beyond it.";

/** The paper's Fig. 3. Without an estimate, where no method applied, it shows Tout alone. */
export function rippleFigure({ name, noise }: Source, estimate?: Estimate): Figure {
  const view = estimate?.sources.find((source) => source.name === name);
  const isKelvin = noise.unit === "kelvin";
  const output: Panel = {
    title: name,
    y: { title: isKelvin ? "Tout (K)" : "Reading (arbitrary unit)" },
    height: 150,
    layers: [{ ...READINGS, x: noise.frequencies, y: noise.power }],
  };
  const input = view && {
    y: { title: "Tns (K)" },
    height: 190,
    layers: [
      ...(estimate && view.envelopes ? [flaggedRanges(estimate)] : []),
      ...readingLayers(view, view.tns),
      ...envelopeLayers(view),
    ],
  };
  const caption = [
    isKelvin ? "Tout is the noise at the amplifier's output." : "The readings are as recorded.",
    view &&
      " Tns is that noise referred to the input, without the gain and the mismatch. It ripples as the source's phase turns against φc.",
    view?.envelopes &&
      " On a lossless line the mean of the envelopes is Ta + Tb, and they are 4·Tc apart.",
    view?.rejected?.length && LEFT_OUT,
  ];
  return {
    name: "ripple",
    title: "Noise with one source at the input",
    caption: caption.filter(Boolean).join(""),
    spec: plotSpec({
      x: frequencyAxis(noise.frequencies),
      panels: input ? [output, input] : [output],
    }),
  };
}

export function sourcesFigure(views: readonly SourceView[]): Figure {
  return {
    name: "sources",
    title: "Every source, referred to the input",
    caption: `Each panel has its own scale. A longer line ripples faster, and a source that is nearly matched hardly at all.${leftOutNote(views)}`,
    spec: plotSpec({
      x: frequencyAxis(views[0].frequencies),
      panels: views.map((view) => ({
        title: view.name,
        y: { title: "Tns (K)" },
        height: 80,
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
    return [{ title, y, height: 80, layers: residualLayers(view, view.residuals) }];
  });
  return {
    name: "residuals",
    title: "Residuals of the fit",
    caption: `Tns as measured, less Tns as fitted, for each source. They should look like noise round zero. A ripple is a reflection that the fit does not know, and its delay is the round trip of the cable at fault. An offset or a slope points to drift, or to a wrong temperature or loss.${leftOutNote(views)}`,
    spec: plotSpec({ x: frequencyAxis(views[0].frequencies), panels }),
  };
}

const leftOutNote = (views: readonly SourceView[]): string =>
  views.some(({ rejected }) => rejected?.length) ? LEFT_OUT : "";

function readingLayers(
  { frequencies: x, rejected = [] }: SourceView,
  values: Float64Array,
): [LineSeries, PointSeries] {
  const used = values.slice();
  const leftOut = new Float64Array(values.length).fill(Number.NaN);
  for (const index of rejected) [used[index], leftOut[index]] = [Number.NaN, values[index]];
  const look = { label: "left out", color: COLORS.grey, shape: "cross", size: 5 } as const;
  return [
    { ...READINGS, x, y: used },
    { kind: "points", x, y: leftOut, untrusted: true, ...look },
  ];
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

function envelopeLayers({ frequencies: x, envelopes }: SourceView): Layer[] {
  if (!envelopes) return [];
  const { upper, lower } = envelopes;
  const mean = upper.map((value, index) => (value + lower[index]) / 2);
  // An envelope may run wild beyond its last ripple, so the readings set the scale.
  const line = { kind: "line", x, untrusted: true } as const;
  const edge = { ...line, label: "envelopes", color: COLORS.vermilion, dash: "dashed" } as const;
  return [
    { ...edge, y: upper },
    { ...edge, y: lower },
    { ...line, y: mean, label: "their mean", color: COLORS.ink, dash: "dash-dot", width: 1.2 },
  ];
}
