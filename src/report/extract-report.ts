import type { Estimate } from "../extract/types.js";
import type { Amplifier } from "../rf/amplifier.js";
import type { Measurement } from "../rf/measurement.js";
import type { DrainTemperatureFit } from "../study/types.js";
import { sourcesFigure } from "./figures/source-figures.js";
import { countOf, formatCount, formatWithUncertainty } from "./format-number.js";
import { type Block, figure, heading, list, paragraph, warnings } from "./page/blocks.js";
import { renderPage } from "./page/render-page.js";
import { estimateCurves, modelCurves } from "./quantities.js";
import { describeSweep } from "./sections/describe-sweep.js";
import { mismatchBlocks } from "./sections/mismatch-blocks.js";
import { resultBlocks } from "./sections/result-blocks.js";
import { residualBlocks, rippleBlocks } from "./sections/source-blocks.js";
import { flagBlocks, uncertaintyBlocks } from "./sections/trust-blocks.js";

export interface Extraction {
  readonly title: string;
  readonly measurement: Measurement;
  readonly estimate: Estimate;
  /** Drawn beside the measured curves. */
  readonly model?: Amplifier;
  readonly drainTemperature?: DrainTemperatureFit;
  /** From reading the files. The estimate's own are added. */
  readonly warnings: readonly string[];
}

/** The files of the report on one extraction, by their paths. */
export function extractReport(extraction: Extraction): Promise<ReadonlyMap<string, string>> {
  const { title, measurement, estimate, model, drainTemperature } = extraction;
  const curves = estimateCurves(estimate);
  return renderPage({
    title,
    subtitle: `Noise waves extracted by noisewave with the ${estimate.method} method`,
    blocks: [
      ...summaryBlocks(extraction),
      heading("Result"),
      ...resultBlocks(
        curves,
        model && modelCurves(model, curves.waves ? "waves" : "rogers-bowman"),
      ),
      ...(drainTemperature ? drainTemperatureBlocks(drainTemperature) : []),
      ...mismatchBlocks(curves, "the measured noise waves"),
      heading("Readings"),
      ...rippleBlocks(measurement, [estimate]),
      ...(estimate.sources.length > 1 ? [figure(sourcesFigure(estimate))] : []),
      ...residualBlocks(measurement, estimate.sources),
      heading("How far to trust it"),
      ...uncertaintyBlocks(estimate),
      ...flagBlocks([estimate]),
    ],
  });
}

function summaryBlocks({ estimate, warnings: fileWarnings }: Extraction): Block[] {
  const { frequencies, flags, sources, waves } = estimate;
  const flagged = flags.filter(Boolean).length;
  const noneTrusted =
    flagged === flags.length ? ["Every row is flagged: do not use this result."] : [];
  const offset = waves
    ? ""
    : " The readings carry an unknown offset, so they fix Tunc, Tcos and Tsin, but not Ta, Tb, Tc or the classical noise parameters.";
  return [
    heading("Summary"),
    paragraph(
      `The result comes from ${countOf(sources.length, "source")}, at ${describeSweep(frequencies)}. ${flagged === 0 ? "No row is flagged" : `Flagged as not to be trusted: ${formatCount(flagged)} of these rows`}.${offset}`,
    ),
    warnings([...noneTrusted, ...fileWarnings, ...estimate.warnings]),
    list(estimate.notes),
  ];
}

function drainTemperatureBlocks({ td, uncertainty, notes }: DrainTemperatureFit): Block[] {
  return [
    heading("Drain temperature"),
    paragraph(
      `The model fits the measured noise waves best with Td = ${formatWithUncertainty(td, uncertainty)} K (one standard uncertainty).`,
    ),
    list(notes),
  ];
}
