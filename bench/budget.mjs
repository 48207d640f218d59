// The error budget's speed beside a NumPy script's, as ratios within one run.
//
//   npm run bench [-- --trials 20000 --rounds 3 --memory]
//
// Ours is timed as a whole command, from its start to its written report. The baseline's figure is
// its own, which leaves out Python's start.
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdtempSync, rmSync } from "node:fs";
import { availableParallelism, cpus, loadavg, tmpdir } from "node:os";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { parseArgs } from "node:util";

const SCENARIO = "../shared/reference/budget.yaml";
const BASELINE = "../shared/baseline/budget.py";
const BASELINE_TRIALS = 4000;
const PYTHON = process.env.PYTHON ?? "/usr/bin/python3";
const PRINT_PEAK =
  'data:text/javascript,process.on("exit",()=>console.error(process.resourceUsage().maxRSS))';

const { values } = parseArgs({
  options: {
    trials: { type: "string", default: "100000" },
    rounds: { type: "string", default: "3" },
    memory: { type: "boolean", default: false },
  },
});
if (!existsSync(BASELINE)) {
  console.error(`The benchmark needs ${BASELINE} and ${SCENARIO}.`);
  process.exit(2);
}

async function ours(method, trials, threads) {
  const out = mkdtempSync(join(tmpdir(), "noisewave-"));
  const flags = { method, trials, threads, out };
  const args = Object.entries(flags).map(([flag, value]) => `--${flag}=${value}`);
  const command = ["dist/cli/bin.js", "budget", SCENARIO, "--no-breakdown", "--json", ...args];
  const start = performance.now();
  const child = spawn(process.execPath, ["--import", PRINT_PEAK, ...command]);
  const [stdout, stderr, [status]] = await Promise.all([
    text(child.stdout),
    text(child.stderr),
    once(child, "close"),
  ]);
  const seconds = (performance.now() - start) / 1000;
  rmSync(out, { recursive: true });
  if (status !== 0) throw new Error(stderr);
  const megabytes = Number(stderr.trim().split("\n").at(-1)) / 1024;
  return { rate: trials / seconds, total: JSON.parse(stdout).total, megabytes };
}

function baseline(method) {
  const result = JSON.parse(execFileSync(PYTHON, [BASELINE, method, String(BASELINE_TRIALS)]));
  return { rate: result.trials_per_second, total: result.total };
}

const median = (numbers) => numbers.toSorted((a, b) => a - b)[numbers.length >> 1];
const errors = ({ total }) =>
  `Tb ${total.tb.rms_percent.toFixed(2)} %, Tc ${total.tc.rms_percent.toFixed(2)} %`;

console.log(
  `${cpus()[0].model}, ${availableParallelism()} cores, load ${loadavg()[0].toFixed(1)}, Node.js ${process.version}`,
);
console.log(`${values.trials} trials; medians of ${values.rounds} rounds, run in turn`);
for (const method of ["envelope", "fit"]) {
  const rounds = [];
  while (rounds.length < Number(values.rounds)) {
    const [numpy, one] = [baseline(method), await ours(method, values.trials, 1)];
    rounds.push({ numpy, one, two: await ours(method, values.trials, 2) });
  }
  const middle = (of) => median(rounds.map(of));
  const rate = (name) => `${Math.round(middle((round) => round[name].rate))} trials/s`;
  const ratio = (top, bottom) =>
    `${middle((round) => round[top].rate / round[bottom].rate).toFixed(2)}×`;
  console.log(`\n${method}`);
  console.log(`  baseline     ${rate("numpy")} (${errors(rounds[0].numpy)})`);
  console.log(
    `  one thread   ${rate("one")} (${errors(rounds[0].one)}): ${ratio("one", "numpy")} the baseline`,
  );
  console.log(`  two threads  ${rate("two")}: ${ratio("two", "one")} one thread`);
}
if (values.memory) {
  console.log("\nPeak memory of the fit on two threads");
  for (const trials of [10_000, 1_000_000]) {
    console.log(`  ${trials} trials: ${Math.round((await ours("fit", trials, 2)).megabytes)} MB`);
  }
}
