// How often the fit's stated uncertainty covers the truth, over seeds of a simulated scenario.
//   node bench/coverage.mjs [SCENARIO] [--seeds N] [--set KEY=VALUE]...
// Each seed is simulated and extracted whole, as a lab's measurement would be.
import { readFileSync } from "node:fs";
import { parseArgs } from "node:util";
import { parseOverride } from "../dist/formats/yaml/yaml-document.js";
import { extract, parseScenario, simulate } from "../dist/index.js";

const { values, positionals } = parseArgs({
  options: {
    seeds: { type: "string", default: "100" },
    set: { type: "string", multiple: true, default: [] },
  },
  allowPositionals: true,
});
const file = positionals[0] ?? new URL("../scenarios/paper.yaml", import.meta.url);
const scenario = parseScenario(readFileSync(file, "utf8"), {
  overrides: values.set.map(parseOverride),
});

const sizeOf = ({ re, im }, at) => Math.hypot(re[at], im[at]);
/** Each gives the truth, the error and the stated uncertainty at one frequency. */
const QUANTITIES = {
  Ta: (truth, { waves, uncertainties: u }, at) => [
    truth.ta[at],
    waves.ta[at] - truth.ta[at],
    u.ta[at],
  ],
  Tb: (truth, { waves, uncertainties: u }, at) => [
    truth.tb[at],
    waves.tb[at] - truth.tb[at],
    u.tb[at],
  ],
  C: ({ correlation: real }, { waves: { correlation: found }, uncertainties: u }, at) => [
    sizeOf(real, at),
    Math.hypot(found.re[at] - real.re[at], found.im[at] - real.im[at]),
    Math.hypot(u.tc[at], sizeOf(found, at) * u.phiC[at]),
  ],
};

const sums = Object.keys(QUANTITIES).map((name) => ({
  name,
  points: 0,
  covered: 0,
  truth: 0,
  error: 0,
  stated: 0,
}));
const seeds = Number(values.seeds);
for (let seed = 1; seed <= seeds; seed++) {
  const { truth, measurement } = simulate({ ...scenario, seed });
  const estimate = extract(measurement, "fit");
  for (const [at, flag] of estimate.flags.entries()) {
    if (flag) continue;
    for (const sum of sums) {
      const [value, error, stated] = QUANTITIES[sum.name](truth.waves, estimate, at);
      sum.points++;
      sum.covered += Math.abs(error) <= 2 * stated ? 1 : 0;
      sum.truth += value ** 2;
      sum.error += error ** 2;
      sum.stated += stated ** 2;
    }
  }
}

const percent = (fraction, digits) => `${(100 * fraction).toFixed(digits)} %`;
console.log(
  `${scenario.name}, ${seeds} seeds: ${percent(sums[0].points / seeds / scenario.sweep.points, 1)} unflagged`,
);
for (const { name, points, covered, truth, error, stated } of sums) {
  console.log(
    `${name.padEnd(2)}  error ${percent(Math.sqrt(error / truth), 2)}, u ${percent(Math.sqrt(stated / truth), 2)}, u/error ${Math.sqrt(stated / error).toFixed(2)}, 2u covers ${percent(covered / points, 1)}`,
  );
}
