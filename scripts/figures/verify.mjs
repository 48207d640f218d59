import { builtInSuite, extract, runVerify } from "../../dist/index.js";
import { renderSvg } from "../../dist/report/render-svg.js";
import { answerFigure } from "../../dist/report/verify/verify-report.js";

/** An extractor that takes each line to be at 0 K leaves out the line's own noise. */
function withoutOwnNoise(measurement) {
  const sources = measurement.sources.map((source) => ({ ...source, temperature: 1e-6 }));
  return extract({ ...measurement, sources }, "envelope", { correctLoss: true, source: "line-1" });
}

export default async function draw() {
  const cases = builtInSuite().filter(({ name }) => name === "4-20ghz-line-loss");
  const [failure] = (await runVerify(withoutOwnNoise, { cases, strict: true })).cases;
  const shown = { ...failure, tolerances: { tb: failure.tolerances.tb } };
  return new Map([
    ["verify-failure.svg", await renderSvg(answerFigure(shown, failure.attempt.answer))],
  ]);
}
