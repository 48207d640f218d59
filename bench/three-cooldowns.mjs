// How often the stated uncertainty of examples/three_cooldowns.py covers the truth.
//   node bench/three-cooldowns.mjs [SEEDS] [SCENARIO]
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { extract, simulate } from "../dist/index.js";
import { loadMeasurement, loadScenario } from "../dist/node/index.js";

const [seeds = 20, scenario = "paper"] = process.argv.slice(2);
const python = process.env.PYTHON ?? "/usr/bin/python3";

/** Runs the example against `serve --strict`, and gives the server's closing list. */
async function rehearse(seed, out) {
  const flags = ["--strict", "--json", "--pna-port=0", "--controller-port=0", `--set=seed=${seed}`];
  const server = spawn(process.execPath, ["dist/cli/bin.js", "serve", scenario, ...flags]);
  let list = "";
  server.stderr.on("data", (chunk) => {
    list += chunk;
  });
  try {
    const { pna, controller } = JSON.parse(await once(server.stdout, "data"));
    const ports = [`--pna-port=${pna.port}`, `--controller-port=${controller.port}`];
    execFileSync(python, ["examples/three_cooldowns.py", ...ports, "--out", out], {
      stdio: "pipe",
    });
  } finally {
    server.kill();
  }
  await once(server, "close");
  return list;
}

const sizes = ({ ta, tb, correlation: { re, im } }) => ({
  ta,
  tb,
  tc: re.map((part, at) => Math.hypot(part, im[at])),
});
const truth = sizes(simulate(loadScenario(scenario)).truth.waves);
const rows = { ta: [], tb: [], tc: [] };
let mistakes = 0;
for (let seed = 1; seed <= Number(seeds); seed++) {
  const out = mkdtempSync(join(tmpdir(), "noisewave-"));
  if (await rehearse(seed, out)) mistakes++;
  const estimate = extract(loadMeasurement(join(out, "measurement.yaml")), "fit");
  rmSync(out, { recursive: true });
  for (const [name, values] of Object.entries(sizes(estimate.waves))) {
    for (const [at, value] of values.entries()) {
      const [error, u] = [value - truth[name][at], estimate.uncertainties[name][at]];
      if (!estimate.flags[at]) rows[name].push({ error, u, truth: truth[name][at] });
    }
  }
}

console.log(`${seeds} seeds of ${scenario}; ${mistakes} ended with a mistake listed`);
for (const [name, points] of Object.entries(rows)) {
  const rms = (key) => Math.sqrt(points.reduce((sum, point) => sum + point[key] ** 2, 0));
  const percent = (key) => ((100 * rms(key)) / rms("truth")).toFixed(2);
  const covered = points.filter(({ error, u }) => Math.abs(error) <= 2 * u).length / points.length;
  console.log(
    `${name}: error ${percent("error")} %, stated ${percent("u")} %, 2u covers ${(100 * covered).toFixed(1)} %`,
  );
}
