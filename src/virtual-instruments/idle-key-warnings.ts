import type { BenchSettings } from "./types.js";

/** A key and its value, and what it needs beside it with that one's value. */
type Need = readonly [key: string, value: unknown, needed: string, present: unknown];

function needsOf(bench: BenchSettings): Need[] {
  const { load = {}, receiver = {}, vna = {}, cryostat = {}, controller = {} } = bench;
  const { amplifierStage, loadStage, coldHead } = cryostat;
  const { amplifierLoop, loadLoop } = controller;
  const { loadDelay, loadReflection } = vna.standards ?? {};
  const anyStage = amplifierStage ?? loadStage;
  const anyNoise = receiver.integrationTime ?? receiver.jitter;
  const anyWarming = amplifierStage ?? controller.amplifierSensorError;
  return [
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
export function idleKeyWarnings(bench: BenchSettings): string[] {
  return needsOf(bench)
    .filter(([, value, , present]) => value !== undefined && present === undefined)
    .map(([key, , needed]) => `bench.${key} has no effect on these cooldowns without ${needed}`);
}
