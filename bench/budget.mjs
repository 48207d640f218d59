// The speed of `budget` and `design` beside a NumPy script's, as ratios within one run.
//
//   npm run bench [-- --trials 60000 --rounds 3 --only trials|commands --memory]
//
// Ours is timed as a whole command, from its start to its written report. The baseline's figure is
// its own, which leaves out Python's start. One unit is the time of 1,000 of its `fit` trials.
import { execFileSync, spawnSync } from "node:child_process";
import { existsSync, mkdtempSync, rmSync } from "node:fs";
import { availableParallelism, cpus, loadavg, tmpdir } from "node:os";
import { join } from "node:path";
import { parseArgs } from "node:util";

const SCENARIO = "../shared/reference/budget.yaml";
const BASELINE = "../shared/baseline/budget.py";
const BASELINE_TRIALS = 4000;
const PYTHON = process.env.PYTHON ?? "/usr/bin/python3";
const PRINT_USAGE =
  'data:text/javascript,process.on("exit",()=>console.error(JSON.stringify(process.resourceUsage())))';

const { values } = parseArgs({
  options: {
    trials: { type: "string", default: "60000" },
    rounds: { type: "string", default: "3" },
    only: { type: "string" },
    memory: { type: "boolean", default: false },
  },
});
if (!existsSync(BASELINE)) {
  console.error(`The benchmark needs ${BASELINE} and ${SCENARIO}.`);
  process.exit(2);
}

function noisewave(...args) {
  const out = mkdtempSync(join(tmpdir(), "noisewave-"));
  const command = ["--import", PRINT_USAGE, "dist/cli/bin.js", ...args, "--json", "--out", out];
  const start = performance.now();
  const { status, stdout, stderr } = spawnSync(process.execPath, command, { encoding: "utf8" });
  const seconds = (performance.now() - start) / 1000;
  rmSync(out, { recursive: true });
  if (status !== 0) throw new Error(stderr);
  const { maxRSS, userCPUTime, systemCPUTime } = JSON.parse(stderr.trim().split("\n").at(-1));
  const cpuSeconds = (userCPUTime + systemCPUTime) / 1e6;
  return { seconds, cpuSeconds, megabytes: maxRSS / 1024, total: JSON.parse(stdout).total };
}

function ours(method, trials, threads) {
  const flags = [`--method=${method}`, `--trials=${trials}`, `--threads=${threads}`];
  const run = noisewave("budget", SCENARIO, "--no-breakdown", ...flags);
  return { ...run, rate: trials / run.seconds };
}

function baseline(method) {
  const result = JSON.parse(execFileSync(PYTHON, [BASELINE, method, String(BASELINE_TRIALS)]));
  return { rate: result.trials_per_second, total: result.total };
}

/** Runs the rounds, and gives the first and a function for the median of any figure of them. */
function measure(round) {
  const rounds = Array.from({ length: Number(values.rounds) }, round);
  return [rounds[0], (of) => rounds.map(of).sort((a, b) => a - b)[rounds.length >> 1]];
}

const errors = ({ total }) =>
  `Tb ${total.tb.rms_percent.toFixed(2)} %, Tc ${total.tc.rms_percent.toFixed(2)} %`;

console.log(
  `${cpus()[0].model}, ${availableParallelism()} cores, load ${loadavg()[0].toFixed(1)}, Node.js ${process.version}`,
);
console.log(`Medians of ${values.rounds} rounds, with the programs run in turn.`);
console.log("The baseline chooses its smoothing anew in each trial, and we do not.");

for (const args of values.only === "trials"
  ? []
  : [
      ["budget", "paper", "--threads=2"],
      ["design", "paper"],
    ]) {
  const [, median] = measure(() => ({ unit: 1000 / baseline("fit").rate, ...noisewave(...args) }));
  const figure = (of) => median(of).toFixed(1);
  console.log(
    `\n${args.join(" ")}: ${figure((run) => run.seconds / run.unit)} units (${figure((run) => run.seconds)} s; ${figure((run) => run.cpuSeconds / run.unit)} units of processor time)`,
  );
}

for (const method of values.only === "commands" ? [] : ["fit", "envelope"]) {
  const [first, median] = measure(() => ({
    numpy: baseline(method),
    one: ours(method, values.trials, 1),
    two: ours(method, values.trials, 2),
  }));
  const rate = (name) => `${Math.round(median((round) => round[name].rate))} trials/s`;
  const ratio = (top, bottom) =>
    `${median((round) => round[top].rate / round[bottom].rate).toFixed(2)}×`;
  console.log(`\n${method}, ${values.trials} trials`);
  console.log(`  baseline     ${rate("numpy")} (${errors(first.numpy)})`);
  console.log(
    `  one thread   ${rate("one")} (${errors(first.one)}): ${ratio("one", "numpy")} the baseline`,
  );
  console.log(`  two threads  ${rate("two")}: ${ratio("two", "one")} one thread`);
}

if (values.memory) {
  console.log("\nPeak memory of the fit on two threads");
  for (const trials of [10_000, 1_000_000]) {
    console.log(`  ${trials} trials: ${Math.round(ours("fit", trials, 2).megabytes)} MB`);
  }
}
