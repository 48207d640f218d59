import { execFileSync } from "node:child_process";
import { describe, expect, test } from "vitest";
import { noisewave, scratchFolder } from "../support/cli.js";
import { hasPythonModule, hasShared, PYTHON, shared } from "../support/peers.js";

describe.skipIf(!hasShared() || !hasPythonModule("scipy"))("beside a budget in NumPy", () => {
  test("the fit's errors agree within the standard error of both", () => {
    const theirs = JSON.parse(execFileSync(PYTHON, [shared("baseline/budget.py"), "fit", "4000"]));
    const flags = ["--trials=4000", "--no-breakdown", "--json", "--out", scratchFolder()];
    const ours = JSON.parse(noisewave("budget", shared("reference/budget.yaml"), ...flags).stdout);
    for (const quantity of ["tb", "tc"]) {
      const { rms_percent: found, se_rms_percent: error } = ours.total[quantity];
      expect(Math.abs(found - theirs.total[quantity].rms_percent)).toBeLessThan(
        3 * Math.SQRT2 * error,
      );
    }
  });
});
