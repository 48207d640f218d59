import type { Estimate, SourceView } from "../../extract/types.js";
import { formatSi } from "../../numeric/format-si.js";
import type { Measurement, Source } from "../../rf/measurement.js";
import { rippleFigure } from "../figures/ripple-figure.js";
import { residualsFigure } from "../figures/source-figures.js";
import { formatCount, formatNumber, UNKNOWN } from "../format-number.js";
import { type Block, figure, table } from "../page/blocks.js";

/** The source whose envelopes were taken, or else the one that turns furthest round the chart. */
export function rippleBlocks({ sources }: Measurement, estimates: readonly Estimate[]): Block[] {
  const hasEnvelopes = ({ envelopes }: SourceView): boolean => envelopes !== undefined;
  const estimate = estimates.find((other) => other.sources.some(hasEnvelopes)) ?? estimates.at(0);
  const enveloped = estimate?.sources.find(hasEnvelopes);
  const source =
    sources.find(({ name }) => name === enveloped?.name) ??
    sources.toSorted((a, b) => pathLength(b) - pathLength(a)).at(0);
  return source ? [figure(rippleFigure(source, estimate))] : [];
}

function pathLength({ reflection: { s11 } }: Source): number {
  let length = 0;
  for (let index = 1; index < s11.re.length; index++) {
    length += Math.hypot(s11.re[index] - s11.re[index - 1], s11.im[index] - s11.im[index - 1]);
  }
  return length;
}

export function residualBlocks({ sources }: Measurement, views: readonly SourceView[]): Block[] {
  if (!views.some(({ residuals }) => residuals)) return [];
  const titles = ["Temperature", "Readings", "Left out", "Residual (K rms)", "Delay of its ripple"];
  const rows = views.map((view) => {
    const source = sources.find(({ name }) => name === view.name);
    return [
      view.name,
      source ? formatSi(source.temperature, "K", 5) : UNKNOWN,
      formatCount(view.frequencies.length),
      formatCount(view.rejected?.length ?? 0),
      formatNumber(residualRms(view), 2),
      view.strayDelay === undefined ? "none found" : formatSi(view.strayDelay, "s", 3),
    ];
  });
  const columns = [{ title: "Source" }, ...titles.map((title) => ({ title, numeric: true }))];
  return [figure(residualsFigure(views)), table({ columns, rows })];
}

function residualRms({ residuals = new Float64Array(), rejected }: SourceView): number {
  const leftOut = new Set(rejected);
  let [sum, count] = [0, 0];
  for (let index = 0; index < residuals.length; index++) {
    if (!Number.isFinite(residuals[index]) || leftOut.has(index)) continue;
    sum += residuals[index] ** 2;
    count++;
  }
  return Math.sqrt(sum / count);
}
