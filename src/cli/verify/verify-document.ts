import { toDegrees } from "../../numeric/angle.js";
import { hasFailed } from "../../report/verify/case-text.js";
import type { ReportedCase, Verification } from "../../study/verify/types.js";

function caseDocument(each: ReportedCase): object {
  const { name, causes, errors, tolerances, unflagged, kept } = each;
  const percents = (key: "tb" | "tc"): object => ({
    rms_percent: errors && 100 * errors[key],
    tolerance_percent: 100 * tolerances[key],
  });
  return {
    name,
    passed: !hasFailed(each),
    causes,
    tb: percents("tb"),
    tc: percents("tc"),
    phi_c: { rms_deg: errors && toDegrees(errors.phiC), tolerance_deg: toDegrees(tolerances.phiC) },
    unflagged_percent: unflagged && 100 * unflagged,
    ...kept,
  };
}

/** What `verify --json` prints. */
export function verifyDocument({ subject, cases, warnings }: Verification): object {
  const failed = cases.filter(hasFailed).length;
  return {
    subject,
    passed: cases.length - failed,
    failed,
    cases: cases.map(caseDocument),
    warnings,
  };
}
