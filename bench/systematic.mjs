// The fit's error, stated uncertainty and coverage on the independent bench of
// ../shared/baseline/systematic.py, which needs NumPy and SciPy.
// Usage, after `npm run build`: node bench/systematic.mjs [SEEDS] [CASE...]
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { tableLines } from "../dist/cli/terminal.js";
import { parseResultTable } from "../dist/formats/table/parse-result-table.js";
import { extract } from "../dist/index.js";
import { loadMeasurement } from "../dist/node/index.js";

const SHARED = fileURLToPath(new URL("../../shared", import.meta.url));
const PYTHON = process.env.PYTHON ?? "/usr/bin/python3";
/** Each case's sources, and the standard deviation of their delay error in seconds. */
const CASES = {
  "one-line": ["one-line", 0],
  "three-lines": ["three-lines", 0],
  padded: ["padded", 0],
  tee: ["tee", 0],
  switch: ["switch", 0],
  "one-line-2ps": ["one-line", 2e-12],
};
const WRITER = `
import pathlib, sys
shared, folder, case, delay, seeds = sys.argv[1:]
sys.path.insert(0, str(pathlib.Path(shared, "baseline")))
import systematic as s
(f, m), errors = s.amplifier(pathlib.Path(shared, "reference")), dict(s.ERRORS, delay=float(delay))
for seed in range(int(seeds)):
    s.write(pathlib.Path(folder, str(seed)), s.measure(f, m, s.CASES[case], 7, errors, seed), errors)
`;

const [count = "100", ...asked] = process.argv.slice(2);
const seeds = Number(count);
if (!Number.isInteger(seeds) || seeds < 1 || asked.some((name) => !Object.hasOwn(CASES, name))) {
  console.error(`Give a number of seeds, then any of ${Object.keys(CASES).join(", ")}.`);
  process.exit(2);
}
const truth = parseResultTable(
  readFileSync(join(SHARED, "reference/ngspice-truth.csv"), "utf8"),
).values;

/** The size of the truth, the error and the stated uncertainty at each unflagged frequency. */
function missesOf({ waves: { tb, correlation }, uncertainties: u, flags }) {
  return [...flags.keys()]
    .filter((at) => flags[at] === "")
    .map((at) => {
      const [re, im, tc, phiC] = [
        correlation.re[at],
        correlation.im[at],
        truth.tc[at],
        truth.phiC[at],
      ];
      return {
        tb: { size: truth.tb[at], error: Math.abs(tb[at] - truth.tb[at]), u: u.tb[at] },
        c: {
          size: tc,
          error: Math.hypot(re - tc * Math.cos(phiC), im - tc * Math.sin(phiC)),
          u: Math.hypot(u.tc[at], Math.hypot(re, im) * u.phiC[at]),
        },
      };
    });
}

function missesOfCase(name) {
  const folder = mkdtempSync(join(tmpdir(), "noisewave-bench-"));
  try {
    execFileSync(PYTHON, ["-B", "-c", WRITER, SHARED, folder, ...CASES[name].map(String), count]);
    return Array.from({ length: seeds }, (_, seed) =>
      missesOf(extract(loadMeasurement(join(folder, String(seed))), "fit")),
    ).flat();
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

const percent = (share, digits) => `${(100 * share).toFixed(digits)} %`;

function cellsOf(misses) {
  const norm = (key) => Math.sqrt(misses.reduce((sum, each) => sum + each[key] ** 2, 0));
  return [
    percent(norm("error") / norm("size"), 2),
    percent(norm("u") / norm("size"), 2),
    (norm("u") / norm("error")).toFixed(2),
    percent(misses.filter(({ error, u }) => error <= 2 * u).length / misses.length, 1),
  ];
}

const rows = (asked.length > 0 ? asked : Object.keys(CASES)).map((name) => {
  const misses = missesOfCase(name);
  return [
    name,
    ...["tb", "c"].flatMap((quantity) => cellsOf(misses.map((row) => row[quantity]))),
    percent(misses.length / seeds / truth.tb.length, 1),
  ];
});
const headings = ["Tb", "C"].flatMap((name) => [`${name}: error`, "u", "u/error", "2u covers"]);
console.log(tableLines([[`${seeds} seeds`, ...headings, "unflagged"], ...rows]).join("\n"));
