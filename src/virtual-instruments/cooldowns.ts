import type { Drawn } from "../numeric/distribution.js";
import { remember } from "../numeric/remember.js";
import type { Amplifier } from "../rf/amplifier.js";
import type { MatchedResult, Source } from "../rf/measurement.js";
import type { Network } from "../rf/network.js";
import { lineTermination, whileMeasured } from "./line.js";
import { type ColdAndHot, matchedLoad, solveYFactor } from "./load.js";
import { type Hazard, oscillationOnLine } from "./oscillation.js";
import type { PnaX } from "./pna-x/pna-x.js";
import type { BenchSettings, Line, Scenario } from "./scenario.js";
import {
  believedLoad,
  cooldownLabels,
  lineConnection,
  lineTemperature,
  loadConnection,
  switchLossOfLine,
  switchLossOfLoad,
} from "./sources.js";
import { statedSource } from "./stated-uncertainty.js";
import { attenuated, reflectionOf } from "./termination.js";
import type { ThermalRun } from "./thermal/thermal-run.js";
import { prepareDrawing, type TrialDraws } from "./trial-draws.js";
import type { Oscillation } from "./types.js";

// The paper's three measurements. Each function sets up its traces once, and gives back the
// cooldown of one trial.

/** The true state of the bench in one trial. */
export interface Conditions {
  readonly draws: TrialDraws;
  readonly settings: Drawn<BenchSettings>;
  readonly temperatures: ThermalRun;
  /** At the load's two readings. The other cooldowns are read after one wait, as the cold one is. */
  readonly amplifier: ColdAndHot<Amplifier>;
  readonly hazard: Hazard | undefined;
}

type Cooldown<Result> = (conditions: Conditions) => Result;

/** G and Ta from the matched load at two temperatures. */
export function loadCooldown(pna: PnaX, scenario: Scenario): Cooldown<MatchedResult> {
  const { frequencies } = pna;
  const { bench, noiseLaw } = scenario;
  const points = frequencies.length;
  const [load, behindSwitch] = [matchedLoad(points), remember(attenuated)];
  const believed = believedLoad(scenario, frequencies);
  const traces = { cold: pna.noiseTrace(), hot: pna.noiseTrace(), s21: pna.transmissionTrace() };
  const result = { frequencies, gain: new Float64Array(points), ta: new Float64Array(points) };
  return ({ draws, settings, temperatures, amplifier }) => {
    const connection = loadConnection(draws);
    const loss = switchLossOfLoad(scenario, settings);
    const read = (at: "cold" | "hot"): Float64Array => {
      const source = behindSwitch(load, loss, temperatures.amplifier[at]);
      const temperature = temperatures.load[at];
      const setup = { amplifier: amplifier[at], source, temperature, connection, noiseLaw };
      return traces[at](setup, draws.stream("jitter", at));
    };
    solveYFactor({ cold: read("cold"), hot: read("hot") }, believed, result);
    if (bench.gainFrom === "s21") {
      const { re, im } = traces.s21(amplifier.cold.s21, draws.stream("trace-noise", "s21"));
      for (let index = 0; index < points; index++)
        result.gain[index] = re[index] ** 2 + im[index] ** 2;
    }
    return result;
  };
}

/** The amplifier's S11, or all four S-parameters. */
export function sParameterCooldown(pna: PnaX): Cooldown<Network> {
  const { frequencies } = pna;
  const reflections = { s11: pna.reflectionTrace(), s22: pna.reflectionTrace() };
  const transmissions = { s21: pna.transmissionTrace(), s12: pna.transmissionTrace() };
  return ({ draws, amplifier: { cold: actual } }) => {
    const reflection = (name: "s11" | "s22"): Network["s11"] =>
      reflections[name](actual[name], draws.stream("trace-noise", name), draws.connection(name));
    const transmission = (name: "s21" | "s12"): Network["s11"] =>
      transmissions[name](actual[name], draws.stream("trace-noise", name));
    const s11 = reflection("s11");
    if (pna.vna.sParameters !== "all") return { frequencies, s11 };
    return {
      frequencies,
      s11,
      s21: transmission("s21"),
      s12: transmission("s12"),
      s22: reflection("s22"),
    };
  };
}

/** A line's reflection, and in another cooldown the amplifier's noise on that line. */
export function lineCooldown(
  pna: PnaX,
  scenario: Scenario,
  index: number,
): Cooldown<Source | Oscillation> {
  const { frequencies } = pna;
  const stated = statedSource(scenario, scenario.lines[index]);
  const { alone, onAmplifier } = cooldownLabels(index);
  const drawLine = prepareDrawing(scenario.lines[index]);
  const [oscillation, behindSwitch] = [remember(oscillationOnLine), remember(attenuated)];
  const build = remember((line: Drawn<Line>, temperature: number) => {
    const termination = lineTermination(line, frequencies, temperature);
    return { termination, actual: reflectionOf(whileMeasured(termination, frequencies, line)) };
  });
  const traces = { reflection: pna.reflectionTrace(), noise: pna.noiseTrace() };
  return ({ draws, settings, temperatures, amplifier: { cold: amplifier }, hazard }) => {
    const line = drawLine(draws);
    const stage = temperatures.amplifier.cold;
    const temperature = lineTemperature(line, settings, stage);
    const loss = switchLossOfLine(line, settings);
    const frequency = oscillation(hazard, line, temperature, loss);
    if (frequency !== undefined) return { line: stated.name, frequency };
    const { termination, actual } = build(line, temperature);
    const s11 = traces.reflection(
      actual,
      draws.stream("trace-noise", alone),
      draws.connection(alone),
    );
    const source = behindSwitch(termination, loss, stage);
    const { noiseLaw } = scenario;
    const setup = { amplifier, source, temperature, noiseLaw, ...lineConnection(draws, index) };
    const power = traces.noise(setup, draws.stream("jitter", onAmplifier));
    return {
      ...stated,
      reflection: { frequencies, s11 },
      noise: { frequencies, power, unit: "kelvin" },
    };
  };
}
