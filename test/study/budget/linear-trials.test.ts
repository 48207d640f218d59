import { expect, test } from "vitest";
import { loadScenario } from "../../../src/node/index.js";
import { addTrials, emptyAccumulator, outcomeOf } from "../../../src/study/budget/accumulator.js";
import { withLinearTrials } from "../../../src/study/budget/linear-trials.js";
import { quantityCount } from "../../../src/study/budget/quantities.js";
import { prepareTrials } from "../../../src/study/budget/trials.js";
import { expectNear } from "../../support/close.js";

const TRIALS = 400;
const source = { impedance: { re: 20, im: 35 } };
const QUANTITIES = ["ta", "tb", "tc", "phiC", "tmin", "rn", "gammaOpt", "te"];

const paper = (...set) =>
  loadScenario("scenarios/paper.yaml", { set: ["sweep.points=201", ...set] });
const oneLine = (...set) =>
  loadScenario("test/fixtures/budget.yaml", { set: ["sweep.points=201", ...set] });

/** The outcome of simulating every trial, or with a precision that of predicting them. */
function outcome(scenario, precision) {
  const shortcut = precision && ((steps) => withLinearTrials(steps, TRIALS, precision));
  const run = prepareTrials(scenario, { method: "fit", source }, undefined, shortcut);
  const accumulator = emptyAccumulator(quantityCount(source));
  addTrials(accumulator, run, { trials: TRIALS }, { from: 0, to: TRIALS });
  return outcomeOf(accumulator, true);
}

test("predicted trials give the errors of simulated ones, with every error of a bench on", () => {
  const scenario = paper("bench.receiver.averages=1024");
  const [real, linear] = [outcome(scenario), outcome(scenario, 0.015)];
  expect(linear.simulatedTrials).toBeLessThan(TRIALS / 3);
  expect(linear.unflaggedRows).toBe(real.unflaggedRows);
  for (const quantity of QUANTITIES) {
    expectNear(linear.headline[quantity].error / real.headline[quantity].error, 1, 0.03);
  }
});

test("the standard errors cover what a prediction leaves to chance", () => {
  // With noise alone nothing can be predicted, and the first trials are all that is known.
  const squares = [1, 2, 3, 4, 5, 6].flatMap((seed) => {
    const noisy = oneLine(`seed=${seed}`, "bench={receiver: {jitter: 0.2 %}}");
    const [real, linear] = [outcome(noisy), outcome(noisy, 1)];
    expect(linear.simulatedTrials).toBe(32);
    return ["ta", "tb", "tc"].map((quantity) => {
      const { error, standardError } = linear.headline[quantity];
      return ((error - real.headline[quantity].error) / standardError) ** 2;
    });
  });
  const rms = Math.sqrt(squares.reduce((sum, square) => sum + square) / squares.length);
  expect(rms).toBeGreaterThan(0.5);
  expect(rms).toBeLessThan(1.5);
});

test.each([
  [
    "an error that turns a phase by cycles",
    "bench={receiver: {reflection: -15 dB, delay: {uniform: [0.5 ns, 1 ns]}}}",
  ],
  ["an amplifier that is drawn", "amplifier.transistors.inp.td={normal: [250 K, 20 K]}"],
  ["flags that change", "bench.gain-drift={normal: [0 dB, 1 dB]}"],
])("every trial is simulated with %s", (_, setting) => {
  const scenario = oneLine(setting);
  expect(outcome(scenario, 0.015)).toEqual(outcome(scenario));
});
