// The speed of `design paper`, and how its advice holds on generated amplifiers.
//
//   npm run build && node bench/design.mjs [--rounds 3 --amplifiers 20]
//
// One unit is the time of 1,000 `fit` trials of the NumPy baseline, measured in the same run.
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { parseArgs } from "node:util";
import fc from "fast-check";
import { runBudget, runDesign } from "../dist/index.js";
import { median } from "../dist/numeric/median.js";
import { scenarioArbitrary } from "../dist/testing/index.js";

const BASELINE = ["../shared/baseline/budget.py", "fit", "2000"];
const PYTHON = process.env.PYTHON ?? "/usr/bin/python3";
const TRIALS = 100;

const { values } = parseArgs({
  options: {
    rounds: { type: "string", default: "3" },
    amplifiers: { type: "string", default: "20" },
  },
});

const units = Array.from({ length: Number(values.rounds) }, () => {
  const unit = 1000 / JSON.parse(execFileSync(PYTHON, BASELINE)).trials_per_second;
  const out = mkdtempSync(join(tmpdir(), "noisewave-"));
  const start = performance.now();
  execFileSync(process.execPath, ["dist/cli/bin.js", "design", "paper", "--out", out]);
  const seconds = (performance.now() - start) / 1000;
  rmSync(out, { recursive: true });
  return seconds / unit;
});
if (units.length > 0) console.log(`design paper: ${median(units).toFixed(1)} units`);

const numRuns = Number(values.amplifiers);
const outcomes = fc
  .sample(scenarioArbitrary({ points: 401 }), { numRuns, seed: 15 })
  .map((scenario) => {
    const { lines, prediction } = runDesign(scenario);
    const [short, exact, long] = [0.85, 1, 1.15].map((factor) => {
      const cut = { ...scenario, lines: [{ ...lines[0], length: factor * lines[0].length }] };
      return runBudget(cut, { method: "fit", trials: TRIALS, breakdown: false }).total;
    });
    const kept = ({ unflaggedRows, trials }) =>
      (100 * unflaggedRows) / trials / scenario.sweep.points;
    return {
      kept: Math.min(kept(short), kept(long)),
      tb: prediction.errors.tbPercent / exact.errors.tb.rmsPercent,
      tc: prediction.errors.tcPercent / exact.errors.tc.rmsPercent,
    };
  });
for (const [key, label] of [
  ["kept", "Frequencies kept when cut 15 % off, %"],
  ["tb", "Predicted over budgeted error of Tb"],
  ["tc", "Predicted over budgeted error of Tc"],
].filter(() => numRuns > 0)) {
  const all = outcomes.map((outcome) => outcome[key]);
  const [least, middle, most] = [Math.min(...all), median(all), Math.max(...all)].map((value) =>
    value.toPrecision(3),
  );
  console.log(`${label}: median ${middle}, from ${least} to ${most}`);
}
