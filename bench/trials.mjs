// The CPU time of one simulated trial, without its extraction.
//   node bench/trials.mjs [SCENARIO...] [--against OTHER_CHECKOUT]
// With --against, both builds run in turn in this one process, and the ratio is printed.
import { readFileSync } from "node:fs";
import { resolve } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { parseArgs } from "node:util";

const ROOT = fileURLToPath(new URL("..", import.meta.url));
const ROUNDS = 7;
const ROUND_MS = 150;

const { values, positionals } = parseArgs({
  options: { against: { type: "string" } },
  allowPositionals: true,
});
const files =
  positionals.length > 0
    ? positionals
    : ["scenarios/paper.yaml", "test/fixtures/budget.yaml"].map((file) => resolve(ROOT, file));

function cpuMs() {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1000;
}

async function timerFor(root, file) {
  const load = (path) => import(pathToFileURL(resolve(root, "dist", path)));
  const { parseScenario } = await load("index.js");
  const { prepareBench } = await load("virtual-instruments/prepare-bench.js");
  const bench = prepareBench(parseScenario(readFileSync(file, "utf8")));
  let trial = 0;
  return () => {
    const [start, first] = [cpuMs(), trial];
    while (cpuMs() - start < ROUND_MS) for (let turn = 0; turn < 10; turn++) bench(trial++);
    return (cpuMs() - start) / (trial - first);
  };
}

for (const file of files) {
  const roots = values.against ? [ROOT, values.against] : [ROOT];
  const timers = await Promise.all(roots.map((root) => timerFor(root, file)));
  const rounds = Array.from({ length: ROUNDS }, () => timers.map((time) => time()));
  const [ours, theirs] = timers.map((_, build) => Math.min(...rounds.map((round) => round[build])));
  const ratio = theirs
    ? `, against ${theirs.toFixed(3)} ms: ${(theirs / ours).toFixed(2)} times as fast`
    : "";
  console.log(`${file}: ${ours.toFixed(3)} ms a trial${ratio}`);
}
