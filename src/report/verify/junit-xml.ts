import type { ReportedCase, Verification } from "../../study/verify/types.js";
import { escapeMarkup } from "../markup.js";
import { failureLines, hasFailed } from "./case-text.js";

function caseLines(each: ReportedCase): string[] {
  const { name, causes, attempt } = each;
  const message = escapeMarkup(causes.join("; "));
  const details = escapeMarkup(failureLines(each).join("\n"));
  return [
    `    <testcase classname="noisewave.verify" name="${escapeMarkup(name)}">`,
    ...(hasFailed(each) ? [`      <failure message="${message}">${details}</failure>`] : []),
    ...(attempt.log ? [`      <system-out>${escapeMarkup(attempt.log)}</system-out>`] : []),
    "    </testcase>",
  ];
}

/** In the dialect of Jenkins' junit-10.xsd. It holds no times, so one run gives the bytes of the next. */
export function junitXml({ subject, cases }: Verification): string {
  const counts = `tests="${cases.length}" failures="${cases.filter(hasFailed).length}" errors="0"`;
  return [
    '<?xml version="1.0" encoding="UTF-8"?>',
    `<testsuites name="noisewave verify" ${counts}>`,
    `  <testsuite name="${escapeMarkup(subject)}" ${counts}>`,
    ...cases.flatMap(caseLines),
    "  </testsuite>",
    "</testsuites>",
    "",
  ].join("\n");
}
