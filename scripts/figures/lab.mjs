// The concepts page's figures, of the shipped amplifier on an ideal bench.
import { extract, noiseTemperature, simulate } from "../../dist/index.js";
import { loadScenario } from "../../dist/node/index.js";
import { polar } from "../../dist/numeric/complex.js";
import { benchDrawing } from "../../dist/report/bench-drawing.js";
import { frequencyAxis } from "../../dist/report/plot/axes.js";
import { plotSpec } from "../../dist/report/plot/plot-spec.js";
import { COLORS, seriesLook } from "../../dist/report/plot/theme.js";
import { renderSvg } from "../../dist/report/render-svg.js";
import { noiseWavesAt } from "../../dist/rf/noise-waves.js";

function phaseFigure({ frequencies, waves }) {
  const at = noiseWavesAt(waves, frequencies.indexOf(12e9));
  const x = Array.from({ length: 73 }, (_, step) => 5 * step - 180);
  const layers = [0, 0.3, 0.6].map((magnitude, place) => ({
    kind: "line",
    label: `|Γ| = ${magnitude}`,
    ...seriesLook(place),
    x,
    y: x.map((degrees) => noiseTemperature(at, polar(magnitude, (degrees * Math.PI) / 180))),
  }));
  const panels = [{ y: { title: "Te (K)", include: [0] }, height: 200, layers }];
  const spec = plotSpec({ x: { title: "Phase of the source's Γ (°)", scale: "angle" }, panels });
  return renderSvg({ name: "phase", title: "Noise temperature against the source's phase", spec });
}

function rippleFigure({ waves }, { frequencies: x, tns }) {
  const { ta, tb, correlation } = waves;
  const level = (sign) =>
    ta.map(
      (_, at) => ta[at] + tb[at] + 2 * sign * Math.hypot(correlation.re[at], correlation.im[at]),
    );
  const edge = { label: "Ta + Tb ± 2·Tc", color: COLORS.vermilion, dash: "dashed" };
  const layers = [
    { label: "Tns on the line", color: COLORS.blue, y: tns },
    { ...edge, y: level(1) },
    { ...edge, y: level(-1) },
    { label: "Ta + Tb", color: COLORS.ink, dash: "dash-dot", y: level(0) },
    { label: "Ta", color: COLORS.green, dash: "dotted", y: ta },
  ].map((layer) => ({ kind: "line", x, ...layer }));
  const panels = [{ y: { title: "Noise at the input (K)", include: [0] }, height: 220, layers }];
  const spec = plotSpec({ x: frequencyAxis(x), panels });
  return renderSvg({ name: "envelopes", title: "The ripple, between its envelopes", spec });
}

export default async function draw() {
  const { truth, measurement } = simulate(loadScenario("ideal", { set: ["sweep.points=401"] }));
  const [view] = extract(measurement, "envelope", { source: "short-80" }).sources;
  return new Map([
    ["bench.svg", benchDrawing({ temperature: "7 K", length: "80 mm" })],
    ["concepts-phase.svg", await phaseFigure(truth)],
    ["concepts-ripple.svg", await rippleFigure(truth, view)],
  ]);
}
