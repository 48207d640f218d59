import { formatSi } from "../numeric/format-si.js";
import type { Run } from "../study/types.js";
import { errorsFigure, methodsFigure } from "./figures/method-figures.js";
import { countOf, describeSweep } from "./format-number.js";
import {
  figure,
  finding,
  folded,
  list,
  paragraph,
  section,
  table,
  warnings,
} from "./page/blocks.js";
import { renderPage } from "./page/render-page.js";
import { estimateCurves, hasTrustedRow, modelCurves, thinnedModel } from "./quantities.js";
import { errorTable, explainErrors, leadingResult, runFinding } from "./run-summary.js";
import { readingBlocks } from "./sections/readings.js";
import { conventions, flagBlocks, resultBlocks, resultFigure } from "./sections/result.js";
import { sensitivityBlocks } from "./sections/sensitivity.js";
import { temperatureBlocks } from "./sections/temperatures.js";
import { uncertaintyBlocks } from "./sections/uncertainty.js";

const CREDIT =
  "The envelope and three-line methods are those of R. I. Amils et al., “Estimating the Sensitivity of Ultra-Wideband Cryogenic IF-LNAs to Input Mismatch by Noise Wave Measurement”. The figures of the ripple, the noise waves and the methods follow its Figs. 3, 4 and 5.";

/** The files of the report on a scenario taken from end to end, by their paths. */
export function runReport(run: Run): Promise<ReadonlyMap<string, string>> {
  const { scenario, simulation, results, refusals } = run;
  const { measurement, temperatureLogs } = simulation;
  const estimates = results.map(({ estimate }) => estimate);
  const truth = modelCurves(thinnedModel(simulation.truth));
  const methods = estimates.map(estimateCurves);
  const usable = methods.filter(hasTrustedRow);
  const leading = leadingResult(run);
  const curves = leading && methods[results.indexOf(leading)];
  return renderPage({
    title: scenario.name,
    subtitle: "A simulated measurement by noisewave, held against the model that made it",
    blocks: [
      finding(runFinding(run)),
      ...(curves ? [figure(resultFigure(curves, truth))] : []),
      ...(results.length > 0 ? [table(errorTable(run))] : []),
      ...explainErrors(run).map(paragraph),
      warnings(run.warnings),
      paragraph([describeBench(run), ...(leading ? conventions(leading.estimate) : [])].join(" ")),
      folded(`No result from ${refusals.map(({ method }) => method).join(", ")}`, [
        list(refusals.map(({ method, reason }) => `${method}: ${reason}`)),
      ]),
      ...section("Uncertainty", leading ? uncertaintyBlocks(leading, measurement.uncertainty) : []),
      ...section("Values", curves ? resultBlocks(curves, truth) : []),
      ...section("The methods compared", [
        ...(methods.length > 1 ? [figure(methodsFigure(methods, truth))] : []),
        ...(usable.length > 0 ? [figure(errorsFigure(usable, truth))] : []),
        ...flagBlocks(estimates),
      ]),
      ...(curves
        ? sensitivityBlocks(curves, `the ${curves.method} method's noise waves`)
        : sensitivityBlocks(truth, "the model, since no method gave a result to trust")),
      ...section("Readings", [
        ...readingBlocks(measurement.sources, estimates, leading?.estimate),
        ...temperatureBlocks(temperatureLogs),
        folded("What the methods chose", [
          list(estimates.flatMap(({ method, notes }) => notes.map((note) => `${method}: ${note}`))),
        ]),
      ]),
      ...section("Reference", [paragraph(CREDIT)]),
    ],
  });
}

function describeBench({ scenario: { temperature, lines, seed }, simulation }: Run): string {
  const names = lines.map(({ name }) => name).join(", ");
  return `The amplifier was measured at ${formatSi(temperature, "K")} on ${countOf(lines.length, "line")} (${names}), at ${describeSweep(simulation.truth.frequencies)}. The seed is ${seed}.`;
}
