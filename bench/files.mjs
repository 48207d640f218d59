// How reading and writing grow with the number of points: node bench/files.mjs, after a build.

import { spawnSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { measurementFiles } from "../dist/formats/measurement/measurement-files.js";
import { parseMeasurement } from "../dist/formats/measurement/parse-measurement.js";
import { readNoise } from "../dist/formats/measurement/read-noise.js";
import { formatColumns } from "../dist/formats/table/format-csv.js";
import { formatTouchstone } from "../dist/formats/touchstone/format-touchstone.js";
import { parseTouchstone } from "../dist/formats/touchstone/parse-touchstone.js";

const SIZES = [10_001, 100_001];
/** Ten times the points may cost this many times as much. */
const MAX_GROWTH = 15;

const grid = (points) => Float64Array.from({ length: points }, (_, index) => 4e9 + index * 1e5);
const wave = (frequencies) => ({ re: frequencies.map(Math.cos), im: frequencies.map(Math.sin) });

function twoPort(points) {
  const frequencies = grid(points);
  const entry = wave(frequencies);
  return { frequencies, s11: entry, s21: entry, s12: entry, s22: entry };
}

function noiseTable(points) {
  const frequencies = grid(points);
  return formatColumns(["frequency_hz", "tout_k"], [frequencies, frequencies.map(Math.sqrt)]);
}

function analyzerExport(points) {
  const rows = Array.from(grid(points), (f) => `${f};${(Math.sin(f) - 70).toFixed(6)};\r\n`);
  return `x-Unit;Hz;\r\ny-Unit;dBm;\r\nTrace;1;\r\nValues;${points};\r\n${rows.join("")}`;
}

/** An amplifier's four S-parameters, a matched result and three sources, as bytes by name. */
function wholeMeasurement(points) {
  const { frequencies, s11 } = twoPort(points);
  const power = frequencies.map(Math.sqrt);
  const sources = ["a", "b", "c"].map((name) => ({
    name,
    temperature: 7,
    reflection: { frequencies, s11 },
    noise: { frequencies, power, unit: "kelvin" },
  }));
  const matched = { frequencies, gain: power, ta: power };
  const files = measurementFiles({ sParameters: twoPort(points), matched, sources });
  return new Map([...files].map(([name, text]) => [name, Buffer.from(text)]));
}

const readMeasurement = (files) =>
  parseMeasurement(String(files.get("measurement.yaml")), {
    readFile: (name) => ({ name, bytes: files.get(name) }),
  });

/** For each job, what makes its input and what is timed. */
const JOBS = {
  "write .s2p": [twoPort, formatTouchstone],
  "read .s2p": [(points) => formatTouchstone(twoPort(points)), parseTouchstone],
  "write .csv": [(points) => points, noiseTable],
  "read .csv": [noiseTable, (text) => readNoise(text, {})],
  "read an export": [analyzerExport, (text) => readNoise(text, {})],
  "read a measurement": [wholeMeasurement, readMeasurement],
};

function measure(job, points) {
  const [prepare, run] = JOBS[job];
  run(prepare(SIZES[0]));
  const input = prepare(points);
  globalThis.gc();
  const start = process.cpuUsage();
  run(input);
  const { user, system } = process.cpuUsage(start);
  return { ms: (user + system) / 1000, peakMb: process.resourceUsage().maxRSS / 1024 };
}

/** Each measurement has a process of its own, so that it has its own peak of memory. */
function measureApart(job, points) {
  const args = ["--expose-gc", fileURLToPath(import.meta.url), job, String(points)];
  return JSON.parse(spawnSync(process.execPath, args, { encoding: "utf8" }).stdout);
}

if (process.argv[2]) {
  console.log(JSON.stringify(measure(process.argv[2], Number(process.argv[3]))));
} else {
  const rows = Object.keys(JOBS).map((job) => {
    const [small, large] = SIZES.map((points) => measureApart(job, points));
    const both = (key) => `${small[key].toFixed(0)} / ${large[key].toFixed(0)}`;
    return {
      job,
      "CPU ms": both("ms"),
      "peak MB": both("peakMb"),
      growth: Number((large.ms / small.ms).toFixed(1)),
    };
  });
  console.log(`At ${SIZES.join(" / ")} points:`);
  console.table(rows);
  process.exitCode = rows.some(({ growth }) => growth > MAX_GROWTH) ? 1 : 0;
}
