import { WAVES } from "../../rf/wave-errors.js";
import type { ReportedCase, Verification } from "../../study/verify/types.js";
import {
  type Block,
  code,
  figure,
  heading,
  list,
  paragraph,
  table,
  warnings,
} from "../page/blocks.js";
import { renderPage } from "../page/render-page.js";
import { answerFigure } from "./answer-figure.js";
import { caseTable, hasFailed, tally } from "./case-text.js";

/** Later failures are seldom news, and each figure takes time. */
const MOST_FIGURES = 4;
const LOG_LINES = 12;

const ABOUT_TABLE =
  "Each cell holds the rms error and then its tolerance. Those of Tb and Tc are shares of that wave's own rms. A tolerance that was not given is what a correct method can reach on that bench.";

function figureBlocks(each: ReportedCase): Block[] {
  const { attempt, errors } = each;
  return errors && "answer" in attempt ? [figure(answerFigure(each, attempt.answer))] : [];
}

function failureBlocks(each: ReportedCase, index: number): Block[] {
  const { name, causes, attempt, kept } = each;
  const log = attempt.log?.trimEnd().split("\n").slice(-LOG_LINES).join("\n");
  return [
    heading(`Failed: ${name}`),
    list(causes),
    ...(log ? [paragraph("Its output ended with:"), code(log)] : []),
    ...(kept
      ? [paragraph(`The files are in ${kept.folder}. To run it again:`), code(kept.replay)]
      : []),
    ...(index < MOST_FIGURES ? figureBlocks(each) : []),
  ];
}

function closestCallBlocks(cases: readonly ReportedCase[]): Block[] {
  const used = ({ errors, tolerances }: ReportedCase): number =>
    Math.max(...WAVES.map(({ key }) => (errors?.[key] ?? 0) / tolerances[key]));
  const closest = cases.reduce((worst, each) => (used(each) > used(worst) ? each : worst));
  return [
    heading("The closest call"),
    paragraph(`${closest.name} used ${Math.round(100 * used(closest))} % of a tolerance.`),
    ...figureBlocks(closest),
  ];
}

/** The text of `report.html`, for one case or more. */
export async function verifyReport(verification: Verification): Promise<string> {
  const { subject, cases } = verification;
  const failures = cases.filter(hasFailed);
  const [header, ...rows] = caseTable(cases);
  const files = await renderPage({
    title: failures.length > 0 ? "Verification failed" : "Verification passed",
    subtitle: "Extraction code held against simulated truth by noisewave",
    blocks: [
      code(subject),
      paragraph(tally(cases)),
      warnings(verification.warnings),
      table({
        columns: header.map((title, place) => ({ title, numeric: place > 0 })),
        rows,
        caption: ABOUT_TABLE,
      }),
      ...(failures.length > 0 ? failures.flatMap(failureBlocks) : closestCallBlocks(cases)),
    ],
  });
  return files.get("report.html") as string;
}
