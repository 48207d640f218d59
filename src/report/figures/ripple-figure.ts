import type { Estimate, SourceView } from "../../extract/types.js";
import type { Source } from "../../rf/measurement.js";
import { frequencyAxis } from "../plot/frequency-axis.js";
import { plotSpec } from "../plot/plot-spec.js";
import { COLORS } from "../plot/theme.js";
import type { Layer, Panel } from "../plot/types.js";
import type { Figure } from "../render-svg.js";
import { flaggedRanges } from "./curve-layers.js";
import { aboutLeftOut, aboutTns, readingLayers } from "./reading-layers.js";

/** Readings that span more than this ratio, as a falling gain makes them, get a log axis. */
const MOST_LINEAR_RATIO = 30;

/** The paper's Fig. 3. Without an estimate, where no method applied, it shows Tout alone. */
export function rippleFigure(source: Source, estimate?: Estimate): Figure {
  const view = estimate?.sources.find(({ name }) => name === source.name);
  const panels = [outputPanel(source, view)];
  let caption = `${source.noise.unit === "kelvin" ? "Tout is" : "The readings are"} the noise at the amplifier's output.`;
  if (estimate && view) {
    panels.push(inputPanel(estimate, view));
    caption += ` ${aboutTns(estimate)} It ripples as the source's phase turns against that of the correlation.`;
    if (view.envelopes) {
      caption +=
        " On a lossless line the mean of the envelopes is Ta + Tb, and they are 4·Tc apart.";
    }
    caption += aboutLeftOut([view]);
  }
  return {
    name: "ripple",
    title: "Noise with one source at the input",
    caption,
    spec: plotSpec({ x: frequencyAxis(source.noise.frequencies), panels }),
  };
}

function outputPanel({ name, noise }: Source, view?: SourceView): Panel {
  const { frequencies, power, unit } = noise;
  // The view may cover only a part of the trace.
  const first = view ? frequencies.indexOf(view.frequencies[0]) : -1;
  const rejected = first < 0 ? [] : view?.rejected?.map((index) => first + index);
  const [used, leftOut] = readingLayers({ frequencies, rejected }, power);
  return {
    title: name,
    y: {
      title: unit === "kelvin" ? "Tout (K)" : "Reading (arbitrary unit)",
      scale: spansDecades(used.y) ? "log" : "linear",
    },
    height: 150,
    layers: [used, leftOut],
  };
}

function spansDecades(values: ArrayLike<number>): boolean {
  let [least, most] = [Infinity, -Infinity];
  for (let index = 0; index < values.length; index++) {
    if (values[index] < least) least = values[index];
    if (values[index] > most) most = values[index];
  }
  return least > 0 && most > MOST_LINEAR_RATIO * least;
}

function inputPanel(estimate: Estimate, view: SourceView): Panel {
  const shade = view.envelopes ? [flaggedRanges(estimate)] : [];
  return {
    y: { title: "Tns (K)" },
    height: 190,
    layers: [...shade, ...readingLayers(view, view.tns), ...envelopeLayers(view)],
  };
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
