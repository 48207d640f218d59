import { centre } from "../numeric/distribution.js";
import { formatSi } from "../numeric/format-si.js";
import type { Measurement } from "../rf/measurement.js";
import { sMatrixAt, type TwoPort } from "../rf/network.js";
import { stability } from "../rf/stability.js";
import type { BenchRun } from "./bench.js";
import { idleKeyWarnings } from "./idle-key-warnings.js";
import type { StageRun } from "./thermal/thermal-run.js";
import type { BenchSettings, Scenario } from "./types.js";

/** In kelvin. An error in the load's temperature goes about one for one into Ta. */
const SETTLED_WITHIN = 0.03;
/** A lossless two-port has μ = 1 but for rounding. */
const LEAST_STABLE_MU = 1 - 1e-9;

/** Sentences on what is doubtful in a run, each with what to do about it. */
export function benchWarnings(
  { bench }: Scenario,
  { trial, temperatures, fine }: BenchRun,
): string[] {
  return [
    conditionalStability(fine),
    unsettled(temperatures.amplifier, "amplifier"),
    unsettled(temperatures.load, "load"),
    loudReceiver(bench, trial.measurement),
    negativeReadings(trial.measurement),
    ...idleKeyWarnings(bench),
  ].filter((warning) => warning !== undefined);
}

function conditionalStability(amplifier: TwoPort): string | undefined {
  const doubtful = amplifier.frequencies.filter(
    (_, index) => stability(sMatrixAt(amplifier, index)).mu < LEAST_STABLE_MU,
  );
  if (doubtful.length === 0) return undefined;
  return `the amplifier is not unconditionally stable (μ < 1) between ${formatSi(doubtful[0], "Hz")} and ${formatSi(doubtful[doubtful.length - 1], "Hz")}, so a shorted line may make it oscillate; check that with a spectrum analyser before trusting a measurement`;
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
  return `some readings are negative (${names.join(", ")}), so the bench's errors exceed the noise that it measures; lower those under bench.receiver and bench.controller`;
}
