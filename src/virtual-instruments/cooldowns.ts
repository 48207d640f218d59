import { centre, type Drawn } from "../numeric/distribution.js";
import { remember } from "../numeric/remember.js";
import type { Amplifier } from "../rf/amplifier.js";
import type { MatchedResult, Source } from "../rf/measurement.js";
import type { Network } from "../rf/network.js";
import { lineTermination } from "./line.js";
import { type ColdAndHot, loadSetPoints, matchedLoad, solveYFactor } from "./load.js";
import { type Hazard, oscillationOnLine } from "./oscillation.js";
import type { PnaX } from "./pna-x/pna-x.js";
import { reflectionOf } from "./termination.js";
import type { ThermalRun } from "./thermal/thermal-run.js";
import { prepareDrawing, type TrialDraws } from "./trial-draws.js";
import type { Line, Oscillation, Scenario } from "./types.js";

// The paper's three measurements. Each function sets up its traces once, and gives back the
// cooldown of one trial.

/** The true state of the bench in one trial. */
export interface Conditions {
  readonly draws: TrialDraws;
  readonly temperatures: ThermalRun;
  /** At the load's two readings. The other cooldowns are read after one wait, as the cold one is. */
  readonly amplifier: ColdAndHot<Amplifier>;
  readonly hazard: Hazard | undefined;
}

type Cooldown<Result> = (conditions: Conditions) => Result;

/** G and Ta from the matched load at two temperatures. */
export function loadCooldown(pna: PnaX, { bench }: Scenario): Cooldown<MatchedResult> {
  const { frequencies } = pna;
  const points = frequencies.length;
  const source = matchedLoad(points);
  const believed = loadSetPoints(bench.load);
  const traces = { cold: pna.noiseTrace(), hot: pna.noiseTrace(), s21: pna.transmissionTrace() };
  const result = { frequencies, gain: new Float64Array(points), ta: new Float64Array(points) };
  return ({ draws, temperatures, amplifier }) => {
    const connection = draws.connection("load");
    const read = (at: "cold" | "hot"): Float64Array =>
      traces[at](
        { amplifier: amplifier[at], source, temperature: temperatures.load[at], connection },
        draws.stream("jitter", at),
      );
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

/** The labels of the random streams of a line's two cooldowns. */
export function cooldownLabels(index: number): Readonly<Record<"alone" | "onAmplifier", string>> {
  return { alone: `line ${index} alone`, onAmplifier: `line ${index}` };
}

/** A line's reflection, and in a cooldown of its own the amplifier's noise on that line. */
export function lineCooldown(
  pna: PnaX,
  scenario: Scenario,
  index: number,
): Cooldown<Source | Oscillation> {
  const { frequencies } = pna;
  const { name, temperature: stated = scenario.temperature } = scenario.lines[index];
  const { alone, onAmplifier } = cooldownLabels(index);
  const drawLine = prepareDrawing(scenario.lines[index]);
  const oscillation = remember(oscillationOnLine);
  const build = remember((line: Drawn<Line>, temperature: number) => {
    const source = lineTermination(line, frequencies, temperature);
    return { source, actual: reflectionOf(source) };
  });
  const traces = { reflection: pna.reflectionTrace(), noise: pna.noiseTrace() };
  return ({ draws, temperatures, amplifier: { cold: amplifier }, hazard }) => {
    const line = drawLine(draws);
    const temperature = line.temperature ?? temperatures.amplifier.cold;
    const frequency = oscillation(hazard, line, temperature);
    if (frequency !== undefined) return { line: name, frequency };
    const { source, actual } = build(line, temperature);
    const s11 = traces.reflection(
      actual,
      draws.stream("trace-noise", alone),
      draws.connection(alone),
    );
    const [connection, gain] = [draws.connection(onAmplifier), draws.gainDrift(onAmplifier)];
    const power = traces.noise(
      { amplifier, source, temperature, connection, gain },
      draws.stream("jitter", onAmplifier),
    );
    return {
      name,
      temperature: centre(stated),
      reflection: { frequencies, s11 },
      noise: { frequencies, power, unit: "kelvin" },
    };
  };
}
