import { assumptionNote } from "../model/parts.js";
import { centre } from "../numeric/distribution.js";
import { formatSi } from "../numeric/format-si.js";
import type { Measurement } from "../rf/measurement.js";
import { sMatrixAt, type TwoPort } from "../rf/network.js";
import { stability } from "../rf/stability.js";
import { assembleBench, type BenchRun, withUncertainty } from "./prepare-bench.js";
import type { BenchSettings, Scenario } from "./scenario.js";
import { statedUncertainty } from "./stated-uncertainty.js";
import type { StageRun } from "./thermal/thermal-run.js";
import type { Simulation } from "./types.js";

/** The scenario's cooldowns: trial 0 of its bench. */
export function simulate(scenario: Scenario): Simulation {
  const run = assembleBench(scenario)(0);
  const { amplifier, load } = run.temperatures;
  return {
    ...withUncertainty(run.trial, statedUncertainty(scenario)),
    // The bench keeps these two for the next scenario, and the caller may change its own.
    truth: structuredClone(run.trial.truth),
    temperatureLogs: structuredClone([amplifier.log, load.log].filter((log) => log !== undefined)),
    warnings: benchWarnings(scenario, run),
  };
}

/** In kelvin. An error in the load's temperature goes about one for one into Ta. */
const SETTLED_WITHIN = 0.03;
/** A lossless two-port has μ = 1 but for rounding. */
const MIN_STABLE_MU = 1 - 1e-9;

/** Each is a short statement, and after a semicolon what to do about it. */
function benchWarnings(scenario: Scenario, { trial, temperatures, fine }: BenchRun): string[] {
  return [
    conditionalStability(fine),
    unsettled(temperatures.amplifier, "amplifier"),
    unsettled(temperatures.load, "load"),
    loudReceiver(scenario.bench, trial.measurement),
    negativeReadings(trial.measurement),
    assumptionNote(scenario.amplifier),
    ...idleKeyWarnings(scenario),
  ].filter((warning) => warning !== undefined);
}

function conditionalStability(amplifier: TwoPort): string | undefined {
  const unstable = amplifier.frequencies.filter(
    (_, index) => stability(sMatrixAt(amplifier, index)).mu < MIN_STABLE_MU,
  );
  if (unstable.length === 0) return undefined;
  return `the amplifier is not unconditionally stable (μ < 1) between ${formatSi(unstable[0], "Hz")} and ${formatSi(unstable[unstable.length - 1], "Hz")}; a shorted line may make it oscillate, so check that with a spectrum analyser before trusting a measurement`;
}

function unsettled(run: StageRun, name: string): string | undefined {
  const miss = (at: "cold" | "hot"): number => Math.abs(run[at] - run.aims[at]);
  const worst = miss("hot") > miss("cold") ? "hot" : "cold";
  if (miss(worst) <= SETTLED_WITHIN) return undefined;
  return `the ${name} is ${formatSi(miss(worst), "K", 3)} from its set-point at the ${worst} reading, so Ta is wrong; lengthen bench.load.wait, or tune bench.controller.${name}-loop`;
}

function loudReceiver({ receiver }: BenchSettings, { sources }: Measurement): string | undefined {
  const own = centre(receiver?.noiseTemperature ?? 0);
  const means = sources.map(
    ({ noise }) => noise.power.reduce((a, b) => a + b) / noise.power.length,
  );
  const drowned = means.findIndex((mean) => own > 0 && mean < own);
  if (drowned < 0) return undefined;
  return `the receiver's own noise (${Number(own.toPrecision(4))} K) exceeds the amplifier's mean output on ${sources[drowned].name} (${Number(means[drowned].toPrecision(3))} K); the method needs more gain ahead of the receiver`;
}

function negativeReadings({ matched, sources }: Measurement): string | undefined {
  const traces = [
    ...(matched ? [{ name: "Ta", values: matched.ta }] : []),
    ...sources.map(({ name, noise }) => ({ name: `Tout on ${name}`, values: noise.power })),
  ];
  const names = traces
    .filter(({ values }) => values.some((value) => value < 0))
    .map(({ name }) => name);
  if (names.length === 0) return undefined;
  return `some readings are negative (${names.join(", ")}); the bench's errors exceed the noise that it measures, so lower those under bench.receiver and bench.controller`;
}

/** A key and its value, and what it needs beside it with that one's value. */
type Need = readonly [key: string, value: unknown, needed: string, present: unknown];

function needsOf({ bench, lines }: Scenario): Need[] {
  const { load = {}, receiver = {}, vna = {}, cryostat = {}, controller = {} } = bench;
  const { amplifierStage, loadStage, coldHead } = cryostat;
  const { amplifierLoop, loadLoop } = controller;
  const { loadDelay, loadReflection } = vna.standards ?? {};
  const anyStage = amplifierStage ?? loadStage;
  const anyNoise = receiver.integrationTime ?? receiver.jitter;
  const anyWarming = amplifierStage ?? controller.amplifierSensorError;
  const switched = lines.find(({ cooldown }) => cooldown !== undefined);
  return [
    ["switch", bench.switch, "a line that names a cooldown", switched],
    ["load.wait", load.wait, "a stage under bench.cryostat", anyStage],
    ["cryostat.cold-head", coldHead, "a stage under bench.cryostat", anyStage],
    ["controller.amplifier-loop", amplifierLoop, "bench.cryostat.amplifier-stage", amplifierStage],
    ["controller.load-loop", loadLoop, "bench.cryostat.load-stage", loadStage],
    ["receiver.averages", receiver.averages, "bench.receiver.integration-time or jitter", anyNoise],
    ["receiver.delay", receiver.delay, "bench.receiver.reflection", receiver.reflection],
    ["vna.standards.load-delay", loadDelay, "bench.vna.standards.load-reflection", loadReflection],
    [
      "gain-temperature-coefficient",
      bench.gainTemperatureCoefficient,
      "bench.cryostat.amplifier-stage or bench.controller.amplifier-sensor-error",
      anyWarming,
    ],
  ];
}

/** Names each key that does nothing, since the one that it acts through is left out. */
function idleKeyWarnings(scenario: Scenario): string[] {
  return needsOf(scenario)
    .filter(([, value, , present]) => value !== undefined && present === undefined)
    .map(([key, , needed]) => `bench.${key} has no effect on these cooldowns without ${needed}`);
}
