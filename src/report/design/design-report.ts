import type { Design } from "../../study/design/types.js";
import { code, figure, heading, list, paragraph, table, warnings } from "../page/blocks.js";
import { renderPage } from "../page/render-page.js";
import { cuttingSheet, designFindings } from "./design-summary.js";
import { gainFigure } from "./gain-figure.js";
import { lengthFigure } from "./length-figure.js";

/** The files of the report on a design, by their paths. `linesBlock` is from `formatLines`. */
export function designReport(
  design: Design,
  linesBlock: string,
): Promise<ReadonlyMap<string, string>> {
  const [recommendation, ...findings] = designFindings(design);
  return renderPage({
    title: design.scenario.name,
    subtitle: `What to fabricate for the ${design.method} method, by noisewave design`,
    blocks: [
      warnings(design.warnings),
      heading("Recommendation"),
      paragraph(recommendation),
      list(findings),
      heading("Cutting sheet"),
      table(cuttingSheet(design)),
      heading("Why"),
      figure(design.method === "three-line" ? gainFigure(design) : lengthFigure(design)),
      list(design.notes),
      heading("For the scenario"),
      paragraph("Paste this in place of the scenario's own block. It is also in lines.yaml."),
      code(linesBlock),
    ],
  });
}
