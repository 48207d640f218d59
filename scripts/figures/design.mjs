// The figures of the design tutorial, from the designs that it makes.
import { loadScenario } from "../../dist/node/index.js";
import { designFigure } from "../../dist/report/design/design-report.js";
import { renderSvg } from "../../dist/report/render-svg.js";
import { runDesign } from "../../dist/study/design/run-design.js";

export default async function draw() {
  const paper = await loadScenario("scenarios/paper.yaml");
  const drawn = (options) => renderSvg(designFigure(runDesign(paper, options)));
  return new Map([
    ["design-lengths.svg", await drawn({})],
    ["design-tee.svg", await drawn({ tee: true })],
  ]);
}
