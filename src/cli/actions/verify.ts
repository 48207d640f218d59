import { join } from "node:path";
import { caseTable, failureLines, hasFailed, tally } from "../../report/verify/case-text.js";
import { junitXml } from "../../report/verify/junit-xml.js";
import { verifyReport } from "../../report/verify/verify-report.js";
import { looseToleranceWarnings } from "../../study/verify/loose-tolerance-warnings.js";
import { methodExtractor } from "../../study/verify/method-extractor.js";
import type { ReportedCase, Verification } from "../../study/verify/types.js";
import { verifyCase } from "../../study/verify/verify-case.js";
import { startProgress } from "../progress.js";
import { printResult, printWarning, tableLines } from "../terminal.js";
import { casesOf } from "../verify/cases-of.js";
import { programExtractor } from "../verify/program-extractor.js";
import { replayCommand } from "../verify/replay-command.js";
import { timeoutOf, tolerancesOf, type VerifyArguments } from "../verify/verify-arguments.js";
import { verifyDocument } from "../verify/verify-document.js";
import { FAILURES, failureFiles, JUNIT, REPORT, removeEarlierRun } from "../verify/verify-files.js";
import { Workspace } from "../workspace.js";

const FAILURE_FOUND = 1;

function summaryLines({ subject, cases }: Verification, out: string): string[] {
  return [
    `${subject}: rms error / tolerance`,
    "",
    ...tableLines(caseTable(cases)),
    ...cases
      .filter(hasFailed)
      .flatMap((each) => ["", each.name, ...failureLines(each).map((line) => `  ${line}`)]),
    "",
    tally(cases),
    `Report: ${join(out, REPORT)}`,
  ];
}

async function runCases(workspace: Workspace, args: VerifyArguments): Promise<Verification> {
  const { command, correctLoss, out } = args;
  const builtIn = args.method ?? "fit";
  const method = command === undefined ? builtIn : args.method;
  const options = { method, correctLoss, tolerances: tolerancesOf(args) };
  const timeout = timeoutOf(args);
  const extractor =
    command === undefined
      ? methodExtractor(builtIn, { correctLoss })
      : programExtractor(command, timeout, printWarning);
  const planned = await casesOf(workspace, args, options);
  // A folder that cannot be made should stop the run now, and not after its last case.
  await workspace.write(out, new Map());
  removeEarlierRun(out);

  const cases: ReportedCase[] = [];
  const progress = startProgress("Verifying");
  try {
    for (const each of planned) {
      const result = await verifyCase(each, extractor, options);
      const kept = { folder: join(out, FAILURES, each.name), replay: replayCommand(each.name) };
      cases.push(hasFailed(result) ? { ...result, kept } : result);
      progress.update(cases.length, planned.length);
    }
  } finally {
    progress.stop();
  }
  return { subject: command ?? builtIn, cases, warnings: looseToleranceWarnings(cases) };
}

export async function verify(args: VerifyArguments): Promise<void> {
  const workspace = new Workspace("verify");
  const verification = await runCases(workspace, args);
  const { cases, warnings } = verification;
  warnings.forEach(printWarning);

  // Only now that the last program has ended does any truth reach the disk.
  const failures = cases.filter(hasFailed);
  const files = new Map([
    [JUNIT, junitXml(verification)],
    [REPORT, await verifyReport(verification)],
  ]);
  await workspace.write(
    args.out,
    new Map([...files, ...failures.flatMap((each) => [...failureFiles(each)])]),
  );

  printResult(
    args.json,
    { ...verifyDocument(verification), files: [...files.keys()] },
    summaryLines(verification, args.out),
  );
  if (failures.length > 0) process.exitCode = FAILURE_FOUND;
}
