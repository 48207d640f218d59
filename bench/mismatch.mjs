// How near Te is to the truth, and how often two standard uncertainties cover it, for |Γ| = 0.6.
// node bench/mismatch.mjs [SEEDS]
import { existsSync, readFileSync } from "node:fs";
import { parseNoiseResult } from "../dist/formats/mismatch/read-inputs.js";
import { extract, simulate } from "../dist/index.js";
import { FileReader } from "../dist/node/file-reader.js";
import { runMismatch } from "../dist/study/mismatch/run-mismatch.js";

const seeds = Number(process.argv[2] ?? 100);
const reader = new FileReader();
const sources = Array.from({ length: 12 }, (_, step) => {
  const angle = (step * Math.PI) / 6;
  const [re, im] = [0.64, 1.2 * Math.sin(angle)].map(
    (part) => (50 * part) / (1.36 - 1.2 * Math.cos(angle)),
  );
  return { impedance: { re, im } };
});

function sumsOn(source, estimate, truth) {
  const [found, actual] = [estimate, truth].map((each) => runMismatch(each, source).costs[0]);
  const sums = { points: 0, covered: 0, errors: 0, uncertainties: 0, sizes: 0 };
  found.te.forEach((te, index) => {
    if (found.flags[index]) return;
    const error = te - actual.te[index];
    sums.points++;
    sums.covered += Math.abs(error) <= 2 * found.uTe[index];
    sums.errors += error ** 2;
    sums.uncertainties += found.uTe[index] ** 2;
    sums.sizes += actual.te[index] ** 2;
  });
  return sums;
}

const folder = "../shared/reference/one-line";
if (existsSync(folder)) {
  const estimate = extract(reader.loadMeasurement(folder), "fit");
  const truth = parseNoiseResult(readFileSync(`${folder}/truth.csv`, "utf8"));
  const errors = sources
    .map((source) => sumsOn(source, estimate, truth))
    .map(({ errors, sizes }) => 100 * Math.sqrt(errors / sizes));
  console.log(
    `reference/one-line: Te is within ${Math.max(...errors).toFixed(2)} % rms at the worst of 12 phases`,
  );
}

const all = Array.from({ length: seeds }, (_, seed) => {
  const { measurement, truth } = simulate(reader.loadScenario("paper", [`seed=${seed + 1}`]));
  const estimate = extract(measurement, "fit");
  return sources.map((source) => sumsOn(source, estimate, truth));
}).flat();
const total = (key) => all.reduce((sum, sums) => sum + sums[key], 0);
console.log(
  `paper, ${seeds} seeds: 2u covers Te at ${((100 * total("covered")) / total("points")).toFixed(1)} % of the points; rms u over rms error is ${Math.sqrt(total("uncertainties") / total("errors")).toFixed(2)}`,
);
