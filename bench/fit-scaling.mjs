// How time and memory grow with the points, for three lines on the reference amplifier: of the fit
// alone, and of the whole command `noisewave extract`, which also reads, writes and draws.
// Usage, after `npm run build`: node bench/fit-scaling.mjs [POINTS...]
import { execFileSync, spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { Workspace } from "../dist/cli/workspace.js";
import { measurementFiles } from "../dist/formats/measurement/measurement-files.js";
import { extract, parseScenario, simulate } from "../dist/index.js";

const SIZES = [16_001, 100_001, 160_001];
const BENCHES = {
  "noise alone": { receiver: { jitter: 0.005 } },
  // A misfit makes the fit try every density of knots, which is its slowest path.
  "with a misfit": { receiver: { jitter: 0.005, reflection: 0.18, delay: 10e-9 } },
};
const COMMAND = fileURLToPath(new URL("../dist/cli/bin.js", import.meta.url));
/** Makes a process write what it used to its fourth stream as it ends. */
const REPORT_USAGE = `data:text/javascript,import { writeSync } from "node:fs";
  process.on("exit", () => writeSync(3, JSON.stringify(process.resourceUsage())));`;

const seconds = (microseconds) => Number((microseconds / 1e6).toFixed(2));

function simulated(name, points) {
  const file = new URL("../test/fixtures/reference.yaml", import.meta.url);
  const scenario = parseScenario(readFileSync(file, "utf8"));
  const lines = [0, 80, 160].map((mm) => ({
    name: `short-${mm}`,
    length: mm / 1000,
    velocityFactor: 0.77,
    loss: 1.2,
  }));
  const sweep = { ...scenario.sweep, points };
  return simulate({ ...scenario, sweep, lines, bench: BENCHES[name] }).measurement;
}

/** Leaves the measurement's files in the folder, and gives the fit's CPU seconds. */
async function measureFit(name, points, folder) {
  const measurement = simulated(name, points);
  await new Workspace("simulate").write(folder, measurementFiles(measurement));
  const start = process.cpuUsage();
  extract(measurement, "fit");
  const { user, system } = process.cpuUsage(start);
  return seconds(user + system);
}

function measureCommand(folder) {
  const args = ["extract", join(folder, "measurement.yaml"), "--out", join(folder, "out")];
  const start = performance.now();
  const { status, output } = spawnSync(
    process.execPath,
    ["--import", REPORT_USAGE, COMMAND, ...args],
    {
      stdio: ["ignore", "ignore", "pipe", "pipe"],
      encoding: "utf8",
    },
  );
  if (status !== 0) throw new Error(`noisewave extract failed: ${output[2]}`);
  const { userCPUTime, systemCPUTime, maxRSS } = JSON.parse(output[3]);
  return {
    "command: wall s": seconds(1000 * (performance.now() - start)),
    "CPU s": seconds(userCPUTime + systemCPUTime),
    "peak MB": Math.round(maxRSS / 1024),
  };
}

/** The fit has a process of its own, so that no case finds it compiled by the one before. */
function measure(name, points) {
  const folder = mkdtempSync(join(tmpdir(), "noisewave-bench-"));
  try {
    const args = [fileURLToPath(import.meta.url), "--fit", name, String(points), folder];
    const fit = Number(execFileSync(process.execPath, args, { encoding: "utf8" }));
    return { bench: name, points, "fit: CPU s": fit, ...measureCommand(folder) };
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

const args = process.argv.slice(2);
if (args[0] === "--fit") {
  process.stdout.write(String(await measureFit(args[1], Number(args[2]), args[3])));
} else {
  const sizes = args.length > 0 ? args.map(Number) : SIZES;
  console.table(Object.keys(BENCHES).flatMap((name) => sizes.map((n) => measure(name, n))));
}
