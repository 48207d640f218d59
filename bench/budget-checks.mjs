// Holds a budget's shortcuts against the long way.
//
//   node bench/budget-checks.mjs seeds|choices|without|allow [SCENARIO] [TRIALS]
//
// seeds    six seeds, and their scatter over the standard error that they state
// choices  trials that keep one set of choices, beside the same trials extracted in full
// without  each `without_percent`, beside a budget of the bench without that error
// allow    each size allowed for Tb within 2 %, applied and run with another seed
import { extract, runBudget } from "../dist/index.js";
import { loadScenario } from "../dist/node/index.js";
import { runTrials } from "../dist/study/budget/accumulator.js";
import { allBut } from "../dist/study/budget/pilots.js";
import { scaleSource, withOnlySources } from "../dist/virtual-instruments/error-sources.js";
import { prepareBench } from "../dist/virtual-instruments/prepare-bench.js";

const [check, name = "paper", count = check === "choices" ? 60 : 1000] = process.argv.slice(2);
const scenario = loadScenario(name);
const options = { method: "fit", trials: Number(count), breakdown: false };
const headline = (bench) => runTrials(bench, options).headline;
const without = (key) => withOnlySources(scenario, allBut(scenario, key));
const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;
const show = (label, ...values) =>
  console.log(label.padEnd(56), values.map((value) => value.toFixed(3).padStart(8)).join(""));

const CHECKS = {
  seeds() {
    const runs = [1, 2, 3, 4, 5, 6].map((seed) => headline({ ...scenario, seed }));
    for (const quantity of ["tb", "tc", "tmin"]) {
      const errors = runs.map((run) => run[quantity].error);
      const variance = (6 / 5) * mean(errors.map((error) => (error - mean(errors)) ** 2));
      const stated = mean(runs.map((run) => run[quantity].standardError));
      show(`${quantity}, %`, ...errors);
      show(
        "  their SD, the stated standard error, and the ratio",
        variance ** 0.5,
        stated,
        variance ** 0.5 / stated,
      );
    }
  },

  choices() {
    const bench = prepareBench(scenario);
    const sums = { tb: [0, 0], tc: [0, 0] };
    const valuesAt = ({ tb, correlation: { re, im } }, at) => ({
      tb: tb[at],
      tc: Math.hypot(re[at], im[at]),
    });
    for (let trial = 0; trial < options.trials; trial++) {
      const { measurement, truth } = bench(trial);
      const { waves, flags } = extract(measurement, "fit");
      for (const at of [...flags.keys()].filter((index) => !flags[index])) {
        const [found, actual] = [valuesAt(waves, at), valuesAt(truth.waves, at)];
        for (const [quantity, sum] of Object.entries(sums)) {
          sum[0] += (found[quantity] - actual[quantity]) ** 2;
          sum[1] += actual[quantity] ** 2;
        }
      }
    }
    const kept = headline(scenario);
    for (const [quantity, [errors, truths]] of Object.entries(sums)) {
      const [once, anew] = [kept[quantity].error, 100 * Math.sqrt(errors / truths)];
      show(`${quantity}, %: chosen once, chosen anew, and the ratio`, once, anew, once / anew);
    }
  },

  without() {
    console.log("Stated over real, for Tb, Tc, φc and Tmin");
    for (const source of runBudget(scenario, { ...options, breakdown: true }).breakdown.sources) {
      const real = headline(without(source.key));
      const ratio = (quantity) => source.without[quantity].error / real[quantity].error;
      show(`${source.key} (${source.withoutTrials})`, ...["tb", "tc", "phiC", "tmin"].map(ratio));
    }
  },

  allow() {
    const limit = 2;
    const allow = [{ quantity: "tb", limit }];
    const [{ sources, joint }] = runBudget(scenario, { ...options, allow }).allowances;
    const anew = (bench) => headline({ ...bench, seed: scenario.seed + 100 }).tb.error;
    console.log("The factor, and what it adds over the target");
    for (const { key, factor, verdict } of sources.filter((each) => each.factor > 0)) {
      const [total, rest] = [scaleSource(scenario, key, factor), without(key)].map(anew);
      show(`${key} (${verdict})`, factor, Math.sqrt(Math.max(0, total ** 2 - rest ** 2)) / limit);
    }
    const apply = (bench, { key, factor }) => scaleSource(bench, key, factor);
    show(
      `Joint (${joint.verdict}): stated and new, %`,
      joint.error,
      anew(joint.sources.reduce(apply, scenario)),
    );
  },
};

if (!Object.hasOwn(CHECKS, check)) {
  console.error(`Name a check: ${Object.keys(CHECKS).join(", ")}.`);
  process.exit(2);
}
CHECKS[check]();
