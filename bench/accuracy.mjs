// Prints the accuracy figures of docs/figures.md. The first four tables need ../shared.
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { tableLines } from "../dist/cli/terminal.js";
import { parseResultTable } from "../dist/formats/table/parse-result-table.js";
import { compare, extract, modelAmplifier, simulate } from "../dist/index.js";
import { loadMeasurement, loadScenario } from "../dist/node/index.js";

const SHARED = "../shared";
const SEEDS = 100;

const scenario = (...set) => loadScenario("test/fixtures/reference.yaml", { set });
const measurement = (folder) => loadMeasurement(join(SHARED, folder), { warn: () => {} });
const table = (file) => parseResultTable(readFileSync(join(SHARED, file), "utf8"));
const print = (rows) => console.log(`${tableLines(rows).join("\n")}\n`);
const percent = (value) => `${value.toFixed(2)} %`;
const rms = (values) =>
  Math.sqrt(values.reduce((sum, value) => sum + value ** 2, 0) / values.length);

function wavesOf({ ta, tb, tc, phiC }) {
  const part = (trig) => tc.map((size, index) => size * trig(phiC[index]));
  return { ta, tb, correlation: { re: part(Math.cos), im: part(Math.sin) } };
}

function errorRow(label, comparisons) {
  const over = (name) => percent(rms(comparisons.map(({ errors }) => errors[name])));
  const unflagged = Math.min(...comparisons.map(({ rows, trustedRows }) => trustedRows / rows));
  return [
    label,
    over("tbPercent"),
    over("tcPercent"),
    over("correlationPercent"),
    percent(100 * unflagged),
  ];
}

function modelRow(file, truthFile) {
  const { amplifier, temperature } = loadScenario(join(SHARED, "reference", file));
  const { frequencies, values } = table(`reference/${truthFile}`);
  const { waves } = modelAmplifier(amplifier, frequencies, temperature);
  const found = {
    ...waves,
    tc: waves.correlation.re.map((re, index) => Math.hypot(re, waves.correlation.im[index])),
  };
  const misses = ["ta", "tb", "tc"].flatMap((name) =>
    [...values[name]].map((value, index) => Math.abs(found[name][index] / value - 1)),
  );
  return [file, Math.max(...misses).toExponential(1)];
}

function fileRow(folder, method, options) {
  const estimate = extract(measurement(`reference/${folder}`), method, options);
  const truth = wavesOf(table(`reference/${folder}/truth.csv`).values);
  return errorRow(`${folder}, ${method}${options ? " --correct-loss" : ""}`, [
    compare(estimate, truth),
  ]);
}

function labRow(name, method = "fit") {
  const folder = `reference/labs/${name}`;
  const truth = wavesOf(table(`${folder}/truth.csv`).values);
  const { errors, rows, trustedRows } = compare(extract(measurement(folder), method), truth);
  const cells = [errors.taPercent, errors.tbPercent, errors.correlationPercent].map((error) =>
    Number.isNaN(error) ? "unknown" : percent(error),
  );
  return [`${name}, ${method}`, ...cells, percent((100 * trustedRows) / rows)];
}

function edgesRows() {
  const { rogersBowman } = extract(measurement("measured/edges-2015"), "fit");
  const { values } = table("measured/edges-2015/reference.csv");
  return ["tUnc", "tCos", "tSin"].map((name) => [
    name,
    `${rms(values[name].map((value, index) => value - rogersBowman[name][index])).toFixed(3)} K`,
  ]);
}

function seededRuns(method, ...settings) {
  return Array.from({ length: SEEDS }, (_, seed) => {
    const { measurement, truth } = simulate(
      scenario(`seed=${seed}`, "bench.receiver.jitter=0.5 %", ...settings),
    );
    return { estimate: extract(measurement, method), truth: truth.waves };
  });
}

const seededRow = (label, runs) =>
  errorRow(
    label,
    runs.map(({ estimate, truth }) => compare(estimate, truth)),
  );

function coverageRows(runs) {
  const size = ({ correlation: { re, im } }, index) => Math.hypot(re[index], im[index]);
  const angle = ({ correlation: { re, im } }, index) => Math.atan2(im[index], re[index]);
  const misses = {
    tb: (found, truth, index) => found.tb[index] - truth.tb[index],
    tc: (found, truth, index) => size(found, index) - size(truth, index),
    phiC: (found, truth, index) => Math.acos(Math.cos(angle(found, index) - angle(truth, index))),
  };
  return Object.entries(misses).map(([name, miss]) => {
    const covered = runs.flatMap(({ estimate: { waves, uncertainties }, truth }) =>
      [...uncertainties[name]].map((u, index) => Math.abs(miss(waves, truth, index)) <= 2 * u),
    );
    return [name, percent((100 * covered.filter(Boolean).length) / covered.length)];
  });
}

function worstMismatchRow() {
  const comparisons = Array.from({ length: 191 }, (_, step) => {
    const receiver = `bench.receiver={ reflection: -15 dB, delay: ${500 + 50 * step} ps, jitter: 0.5 % }`;
    const { measurement, truth } = simulate(scenario("lines.0.loss=1.2 dB/m", receiver));
    return compare(extract(measurement, "fit"), truth.waves);
  });
  const worst = (name) => Math.max(...comparisons.map(({ errors }) => errors[name]));
  const errors = Object.fromEntries(
    ["tbPercent", "tcPercent", "correlationPercent"].map((name) => [name, worst(name)]),
  );
  return errorRow(
    "fit, ΓL of -15 dB, worst of 0.5 to 10 ns",
    comparisons.map((each) => ({ ...each, errors })),
  );
}

const HEADER = ["rms error", "Tb", "Tc", "C", "unflagged"];

if (existsSync(SHARED)) {
  print([
    ["Model", "largest relative error"],
    modelRow("scenario.yaml", "ngspice-truth.csv"),
    modelRow("bfu520.yaml", "bfu520-truth.csv"),
  ]);
  print([
    HEADER,
    fileRow("one-line", "fit"),
    fileRow("one-line", "envelope"),
    fileRow("one-line", "envelope", { correctLoss: true }),
    fileRow("three-lines", "fit"),
    fileRow("three-lines", "three-line"),
    fileRow("three-lines", "three-line", { correctLoss: true }),
  ]);
  print([
    ["Labs, rms error", "Ta", "Tb", "C", "unflagged"],
    ...["analyser", "y-factor", "cold-attenuator", "millikelvin"].map((name) => labRow(name)),
    labRow("tuner", "per-frequency"),
  ]);
  print([["EDGES 2015", "rms difference"], ...edgesRows()]);
}

const fits = seededRuns("fit", "lines.0.loss=1.2 dB/m", "bench.vna.trace-noise=0.0015");
print([
  HEADER,
  seededRow("envelope, lossless", seededRuns("envelope")),
  seededRow("envelope, 1.2 dB/m", seededRuns("envelope", "lines.0.loss=1.2 dB/m")),
  seededRow("envelope, 0.15 dB of drift", seededRuns("envelope", "bench.gain-drift=0.15 dB")),
  seededRow("fit, 1.2 dB/m and trace noise", fits),
  worstMismatchRow(),
]);
print([["Fit", "within 2u"], ...coverageRows(fits)]);
