import type { Method } from "../extract/types.js";
import type { Run } from "../study/types.js";
import { errorsFigure, methodsFigure } from "./figures/method-figures.js";
import { type Block, figure, heading, list, paragraph } from "./page/blocks.js";
import { renderPage } from "./page/render-page.js";
import { estimateCurves, hasTrustedRow, modelCurves } from "./quantities.js";
import { mismatchBlocks } from "./sections/mismatch-blocks.js";
import { resultBlocks } from "./sections/result-blocks.js";
import { runSummaryBlocks } from "./sections/run-summary-blocks.js";
import { residualBlocks, rippleBlocks } from "./sections/source-blocks.js";
import { temperatureBlocks } from "./sections/temperature-blocks.js";
import { flagBlocks, uncertaintyBlocks } from "./sections/trust-blocks.js";

/** The first of these that has a trusted row stands for the run. */
const PREFERENCE: readonly Method[] = ["fit", "envelope", "three-line"];

const CREDIT =
  "The envelope and three-line methods are those of R. I. Amils et al., “Estimating the Sensitivity of Ultra-Wideband Cryogenic IF-LNAs to Input Mismatch by Noise Wave Measurement”. The figures of the ripple, the noise waves and the methods follow its Figs. 3, 4 and 5.";

/** The files of the report on a scenario taken from end to end, by their paths. */
export function runReport(run: Run): Promise<ReadonlyMap<string, string>> {
  const { measurement, temperatureLogs } = run.simulation;
  const estimates = run.results.map(({ estimate }) => estimate);
  const views = estimates.find(({ method }) => method === "fit")?.sources ?? [];
  return renderPage({
    title: run.scenario.name,
    subtitle: "A simulated measurement by noisewave, held against the model that made it",
    blocks: [
      ...runSummaryBlocks(run),
      ...section("Readings", [
        ...rippleBlocks(measurement, estimates),
        ...temperatureBlocks(temperatureLogs),
      ]),
      ...comparisonBlocks(run),
      ...section("How far to trust it", [
        ...residualBlocks(measurement, views),
        ...estimates.filter(({ uncertainties }) => uncertainties).flatMap(uncertaintyBlocks),
        ...flagBlocks(estimates),
      ]),
      ...section("What the methods chose", notesBlocks(run)),
      heading("Reference"),
      paragraph(CREDIT),
    ],
  });
}

const section = (title: string, blocks: Block[]): Block[] =>
  blocks.length > 0 ? [heading(title), ...blocks] : [];

function comparisonBlocks({ simulation, results }: Run): Block[] {
  const truth = modelCurves(simulation.truth);
  const methods = results.map(({ estimate }) => estimateCurves(estimate));
  const usable = methods.filter(hasTrustedRow);
  const [leading] = PREFERENCE.flatMap((name) => usable.filter(({ method }) => method === name));
  const mismatch = leading
    ? mismatchBlocks(leading, `the ${leading.method} method's noise waves`)
    : mismatchBlocks(truth, "the model, since no method gave a trusted row");
  return [
    ...(leading
      ? section("Measured against modelled", [
          paragraph(`These are the results of the ${leading.method} method.`),
          ...resultBlocks(leading, truth),
        ])
      : []),
    ...section("The methods compared", [
      ...(methods.length > 0 ? [figure(methodsFigure(methods, truth))] : []),
      ...(usable.length > 0 ? [figure(errorsFigure(usable, truth))] : []),
    ]),
    ...mismatch,
  ];
}

function notesBlocks({ results }: Run): Block[] {
  const notes = results.flatMap(({ estimate }) =>
    estimate.notes.map((note) => `${estimate.method}: ${note}`),
  );
  return notes.length > 0 ? [list(notes)] : [];
}
