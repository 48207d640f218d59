import { abs } from "../../numeric/complex.js";
import { complexAt } from "../../numeric/complex-array.js";
import { formatSi } from "../../numeric/format-si.js";
import { noiseWavesAt } from "../../rf/noise-waves.js";
import type { Mismatch, ResultComparison, SourceCost } from "../../study/mismatch/types.js";
import { COVERAGE, flaggedRanges, uncertaintyBand, zeroLine } from "../figures/curve-layers.js";
import { listed } from "../format-number.js";
import { figure, finding, list, paragraph, section, table, warnings } from "../page/blocks.js";
import { renderPage } from "../page/render-page.js";
import { frequencyAxis } from "../plot/axes.js";
import { plotSpec } from "../plot/plot-spec.js";
import { COLORS, seriesLook } from "../plot/theme.js";
import type { Axis, Layer, Panel } from "../plot/types.js";
import type { Figure } from "../render-svg.js";
import { smithChart } from "../smith-chart.js";
import { assumptions, mismatchSentences, summaryTable } from "./mismatch-text.js";

const MAX_SMITH_CHARTS = 4;
/** Near |Γ| = 1, Te grows without limit. A curve that spans this ratio gets a log axis. */
const MAX_LINEAR_RATIO = 30;

/** The files of the report on a source, by their paths. */
export function mismatchReport(mismatch: Mismatch): Promise<ReadonlyMap<string, string>> {
  const { source, costs, comparison } = mismatch;
  const [answer, ...rest] = mismatchSentences(mismatch);
  const summary = summaryTable(mismatch);
  return renderPage({
    title: `${listed(costs.map(({ name }) => name))} on ${source.name}`,
    subtitle: "What a mismatched source costs, by noisewave",
    blocks: [
      finding(answer),
      figure(noiseFigure(mismatch)),
      ...rest.map(paragraph),
      warnings(mismatch.warnings),
      ...(summary ? [table(summary)] : []),
      ...section(
        "The difference",
        comparison ? [figure(differenceFigure(comparison, costs[0].name))] : [],
      ),
      ...section(
        "The source on the Smith chart",
        costs
          .slice(0, MAX_SMITH_CHARTS)
          .map((cost, place) => figure(smithFigure(mismatch, cost, place))),
      ),
      ...section(
        "Gain",
        costs.some(({ gainDb }) => gainDb?.min.some(Number.isFinite))
          ? [figure(gainFigure(mismatch))]
          : [],
      ),
      ...section("What is assumed", [list(assumptions(mismatch))]),
    ],
  });
}

/** With NaN at each frequency that has a flag, other than `active`. */
const trusted = ({ flags }: SourceCost, values: Float64Array): Float64Array =>
  values.map((value, index) => (flags[index] && flags[index] !== "active" ? Number.NaN : value));

function bandAxis(costs: readonly SourceCost[]): Axis {
  const ends = costs.flatMap(({ frequencies }) => [
    frequencies[0],
    frequencies[frequencies.length - 1],
  ]);
  return frequencyAxis([Math.min(...ends), Math.max(...ends)]);
}

function noiseLayers(
  cost: SourceCost,
  quantity: "te" | "tns",
  place: number,
  isAlone: boolean,
): Layer[] {
  const { frequencies: x, best, isolated } = cost;
  const line = (label: string, values: Float64Array | undefined, look: object): Layer[] =>
    values
      ? [{ kind: "line", x, y: trusted(cost, values), label, color: COLORS.ink, ...look }]
      : [];
  const look = seriesLook(place);
  const u = quantity === "te" ? cost.uTe : cost.uTns;
  const band = uncertaintyBand(x, trusted(cost, cost[quantity]), u, look.color);
  if (!isAlone) {
    return [
      ...band.map((layer) => ({ ...layer, label: undefined })),
      ...line(cost.name, cost[quantity], look),
    ];
  }
  return [
    flaggedRanges({
      frequencies: x,
      flags: cost.flags.map((flag) => (flag === "active" ? "" : flag)),
    }),
    ...band,
    ...line(best ? "worst phase" : "on the source", cost[quantity], look),
    ...line("best phase", best?.[quantity], { color: COLORS.sky }),
    ...line("with the isolator", isolated?.[quantity], {
      color: COLORS.vermilion,
      dash: "dash-dot",
    }),
    ...line("on 50 Ω", cost.waves.ta, { dash: "dashed", width: 1.1 }),
    ...line("Tmin", quantity === "te" ? cost.tmin : undefined, {
      color: COLORS.green,
      dash: "dotted",
    }),
  ];
}

function noiseFigure({ costs }: Mismatch): Figure {
  const panel = (quantity: "te" | "tns", title: string, isLog: boolean): Panel => ({
    y: { title, scale: isLog ? "log" : "linear" },
    height: 230,
    layers: costs.flatMap((cost, place) => noiseLayers(cost, quantity, place, costs.length === 1)),
  });
  const isSteep = costs.some(
    ({ summary }) => summary && summary.worst > MAX_LINEAR_RATIO * summary.meanTa,
  );
  const hasTe = costs.some(({ summary }) => summary);
  const isActive = costs.some(({ active }) => active);
  const caption = [
    hasTe && "Te = (Ta + |Γ|²·Tb + 2·Re(Γ·C))/(1 − |Γ|²) is the noise temperature on this source.",
    isActive &&
      "Where |Γ| ≥ 1 there is no Te, but only Tns, the noise that the amplifier adds at its input.",
    costs.length > 1 && costs[0].best && "Each curve is at its worst phase.",
    costs.some(({ uncertaintyFrom }) => uncertaintyFrom !== "none") &&
      `A band reaches ${COVERAGE} standard uncertainties (u) to each side.`,
  ];
  return {
    name: "te",
    title: "Noise temperature across the band",
    caption: caption.filter(Boolean).join(" "),
    spec: plotSpec({
      x: bandAxis(costs),
      panels: [
        ...(hasTe ? [panel("te", "Te (K)", isSteep)] : []),
        ...(isActive ? [panel("tns", "Tns (K)", false)] : []),
      ],
    }),
  };
}

function differenceFigure(
  { frequencies: x, quantity, differences }: ResultComparison,
  first: string,
): Figure {
  return {
    name: "difference",
    title: "Each result minus the first",
    caption: `Below zero, that result is the better one. Where a band of ${COVERAGE} standard uncertainties (u) holds zero, the two cannot be told apart.`,
    spec: plotSpec({
      x: frequencyAxis(x),
      panels: differences.map(({ name, values: y, uncertainties }, place) => {
        const { color } = seriesLook(place + 1);
        return {
          title: `${name} minus ${first}`,
          y: { title: `Difference of ${quantity === "te" ? "Te" : "Tns"} (K)` },
          layers: [
            zeroLine(x),
            ...uncertaintyBand(x, y, uncertainties, color),
            { kind: "line", x, y, color },
          ],
        };
      }),
    }),
  };
}

function gainFigure({ costs }: Mismatch): Figure {
  const layers = costs.flatMap(({ name, frequencies: x, gainDb, best }, place) =>
    (gainDb ? [gainDb.min, ...(best ? [gainDb.max] : [])] : []).map(
      (y): Layer => ({ kind: "line", x, y, label: name, ...seriesLook(place) }),
    ),
  );
  return {
    name: "gain",
    title: "Gain on this source",
    caption: `The transducer gain into 50 Ω, |S21|²·(1 − |Γ|²)/|1 − Γ·S11|²${costs[0].best ? ", at its least and its greatest over the source's phase" : ""}.`,
    spec: plotSpec({ x: bandAxis(costs), panels: [{ y: { title: "Gain (dB)" }, layers }] }),
  };
}

/** Noise circles hold at one frequency, so they are drawn at the worst. */
function smithFigure({ source }: Mismatch, cost: SourceCost, place: number): Figure {
  const { name, frequencies, reflection, waves, summary, active } = cost;
  const index = (summary ?? active)?.index ?? 0;
  const at = formatSi(frequencies[index], "Hz");
  const worst = complexAt(reflection, index);
  const ends = [0, frequencies.length - 1].map((end) => formatSi(frequencies[end], "Hz", 3));
  const [path, about] =
    "magnitude" in source
      ? [
          { magnitude: abs(worst) },
          " The dashed circle holds every phase of the source, and the ring marks the worst.",
        ]
      : "reflection" in source
        ? [
            { reflection, ends },
            " The orange line is the source's path across the band, and the ring marks that frequency.",
          ]
        : [undefined, ""];
  return {
    name: `smith-chart${place > 0 ? `-${place + 1}` : ""}`,
    title: `The source over the noise circles of ${name}`,
    caption: `The blue circles join the sources of equal Te at ${at}, where this source is worst. They move with frequency, as Γopt does.${about}${active ? " What lies far outside the chart is drawn at its edge." : ""}`,
    svg: smithChart(at, worst, noiseWavesAt(waves, index), path),
  };
}
