// How the fit's time and memory grow with the points, for three lines on the reference amplifier.
// Usage, after `npm run build`: node bench/fit-scaling.mjs [POINTS...]
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { extractFit } from "../dist/extract/fit/extract-fit.js";
import { parseScenario, simulate } from "../dist/index.js";

const BENCHES = {
  "noise alone": { receiver: { jitter: 0.005 } },
  // A misfit makes the fit try every density of knots, which is its slowest path.
  "with a misfit": { receiver: { jitter: 0.005, reflection: 0.18, delay: 10e-9 } },
};

function measure(name, points) {
  const file = new URL("../test/fixtures/reference.yaml", import.meta.url);
  const scenario = parseScenario(readFileSync(file, "utf8"));
  const lines = [0, 80, 160].map((mm) => ({
    name: `short-${mm}`,
    length: mm / 1000,
    velocityFactor: 0.77,
    loss: 1.2,
  }));
  const sweep = { ...scenario.sweep, points };
  const { measurement } = simulate({ ...scenario, sweep, lines, bench: BENCHES[name] });
  const start = process.cpuUsage();
  extractFit(measurement);
  const { user, system } = process.cpuUsage(start);
  return {
    bench: name,
    points,
    "CPU seconds": Number(((user + system) / 1e6).toFixed(2)),
    "µs a point": Math.round((user + system) / points),
    "peak MB, with the simulation": Math.round(process.resourceUsage().maxRSS / 1024),
  };
}

/** A process of its own, so that the peak memory is this case's. */
function measureApart(name, points) {
  const args = [fileURLToPath(import.meta.url), "--one", name, String(points)];
  return JSON.parse(execFileSync(process.execPath, args, { encoding: "utf8" }));
}

const args = process.argv.slice(2);
if (args[0] === "--one") {
  console.log(JSON.stringify(measure(args[1], Number(args[2]))));
} else {
  const sizes = args.length > 0 ? args : [25_001, 50_001, 100_001, 200_001];
  console.table(Object.keys(BENCHES).flatMap((name) => sizes.map((n) => measureApart(name, n))));
}
