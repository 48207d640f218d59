// What each flaw of a real tee or switch does to the fit's errors, on the bench of `paper`.
//   node bench/flaws.mjs [TRIALS]
// Every row has the same draws of all other errors, so small differences are real.
import { readFileSync } from "node:fs";
import { prepareExtraction } from "../dist/extract/extract.js";
import { parseOverride } from "../dist/formats/yaml/yaml-document.js";
import { parseScenario } from "../dist/index.js";
import { prepareBench } from "../dist/virtual-instruments/prepare-bench.js";

const trials = Number(process.argv[2] ?? 300);
const paper = readFileSync(new URL("../scenarios/paper.yaml", import.meta.url), "utf8");

const ONE_LINE = ["lines.2=null", "lines.1=null"];
const TEE = [...ONE_LINE, "lines.0.tee.stub=190 mm"];
const SWITCH = [
  ...ONE_LINE,
  "lines.0.cooldown=cold",
  "lines.1={ name: load, length: 0 mm, termination: 50 ohm, cooldown: cold }",
];
const ROWS = [
  ["One plain line", ONE_LINE],
  ["An ideal tee", TEE],
  ...[
    "tee.capacitance=50 fF",
    "tee.capacitance=200 fF",
    "tee.resistor=55 ohm",
    "tee.resistor=75 ohm",
    "tee.inductance=200 pH",
    "tee.temperature={ normal: [7 K, 0.02 K] }",
    "tee.temperature={ normal: [7 K, 0.1 K] }",
    "delay-error={ normal: [0 ps, 0.5 ps] }",
  ].map((flaw) => [`  ${flaw}`, [...TEE, `lines.0.${flaw}`]]),
  ["An ideal switch", SWITCH],
  ...[
    "loss=0.5 dB",
    "loss={ normal: [0.5 dB, 0.02 dB] }",
    "loss={ normal: [0.5 dB, 0.1 dB] }",
    "repeatability=-50 dB",
    "repeatability=-35 dB",
  ].map((flaw) => [`  switch.${flaw}`, [...SWITCH, `bench.switch.${flaw}`]]),
];

/** The rms errors of Tb and of C, in per cent. */
function errorsOf(scenario) {
  const bench = prepareBench(scenario);
  const fit = prepareExtraction(prepareBench(scenario)(0).measurement, "fit");
  const sums = { tb: 0, tbTruth: 0, c: 0, cTruth: 0 };
  for (let trial = 1; trial <= trials; trial++) {
    const { truth, measurement } = bench(trial);
    const { waves, flags } = fit(measurement);
    const { re, im } = truth.waves.correlation;
    for (const [at, flag] of flags.entries()) {
      if (flag) continue;
      sums.tb += (waves.tb[at] - truth.waves.tb[at]) ** 2;
      sums.tbTruth += truth.waves.tb[at] ** 2;
      sums.c += (waves.correlation.re[at] - re[at]) ** 2 + (waves.correlation.im[at] - im[at]) ** 2;
      sums.cTruth += re[at] ** 2 + im[at] ** 2;
    }
  }
  return [sums.tb / sums.tbTruth, sums.c / sums.cTruth].map((ratio) => 100 * Math.sqrt(ratio));
}

for (const [label, settings] of ROWS) {
  const scenario = parseScenario(paper, { overrides: settings.map(parseOverride) });
  const [tb, c] = errorsOf(scenario).map((percent) => percent.toFixed(2).padStart(5));
  console.log(`${label.padEnd(46)} Tb ${tb} %  C ${c} %`);
}
