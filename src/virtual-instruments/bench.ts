import type { AmplifierDesign } from "../model/types.js";
import { remember } from "../numeric/remember.js";
import type { Source } from "../rf/measurement.js";
import type { TwoPort } from "../rf/network.js";
import { lineCooldown, loadCooldown, sParameterCooldown } from "./cooldowns.js";
import { findHazard, finelySwept } from "./oscillation.js";
import { PnaX } from "./pna-x/pna-x.js";
import { sweepFrequencies } from "./sweep-frequencies.js";
import type { ThermalSettings } from "./thermal/create-controller.js";
import { type ThermalRun, thermalRun } from "./thermal/thermal-run.js";
import { prepareDrawing, TrialDraws } from "./trial-draws.js";
import type { Oscillation, Scenario, Trial } from "./types.js";
import { WarmingAmplifier } from "./warming-amplifier.js";

/** A trial, with what happened behind it. */
export interface BenchRun {
  readonly trial: Trial;
  readonly temperatures: ThermalRun;
  /** The true S-parameters, on a grid fine enough to judge stability. */
  readonly fine: TwoPort;
}

/** Sets the instruments up once. Each step of a trial then runs again only if its inputs changed. */
export function assembleBench(scenario: Scenario): (trial: number) => BenchRun {
  const { temperature } = scenario;
  const frequencies = sweepFrequencies(scenario.sweep);
  const pna = new PnaX(frequencies, temperature);
  // These two are drawn anew for each cooldown.
  const { gainDrift: _drift, connectorRepeatability: _connector, ...perTrial } = scenario.bench;
  const [drawBench, drawDesign] = [prepareDrawing(perTrial), prepareDrawing(scenario.amplifier)];

  const model = remember((design: AmplifierDesign) => {
    const amplifier = new WarmingAmplifier(design, frequencies, temperature);
    return { amplifier, fine: finelySwept(amplifier) };
  });
  const runThermal = remember(
    (
      cryostat: ThermalSettings["cryostat"],
      controller: ThermalSettings["controller"],
      load: ThermalSettings["load"],
    ) => thermalRun({ cryostat, controller, load }, temperature),
  );
  const warm = remember(
    (amplifier: WarmingAmplifier, cold: number, hot: number, coefficient?: number) => ({
      cold: amplifier.at(cold, coefficient),
      hot: amplifier.at(hot, coefficient),
    }),
  );
  const hazardOf = remember(findHazard);
  const measureLoad = loadCooldown(pna, scenario);
  const measureSParameters = sParameterCooldown(pna);
  const measureLines = scenario.lines.map((_, index) => lineCooldown(pna, scenario, index));

  return (trial) => {
    const draws = new TrialDraws(scenario, trial);
    const bench = drawBench(draws);
    const { amplifier, fine } = model(drawDesign(draws));
    const temperatures = runThermal(bench.cryostat, bench.controller, bench.load);
    const { cold, hot } = temperatures.amplifier;
    pna.receiver = bench.receiver ?? {};
    pna.vna = bench.vna ?? {};
    pna.shortConnection = draws.connection("flush short");
    const conditions = {
      draws,
      temperatures,
      amplifier: warm(amplifier, cold, hot, bench.gainTemperatureCoefficient),
      hazard: hazardOf(fine, pna.receiver.reflection, pna.receiver.delay),
    };
    const outcomes = measureLines.map((measure) => measure(conditions));
    const measurement = {
      sParameters: measureSParameters(conditions),
      matched: measureLoad(conditions),
      sources: outcomes.filter((outcome): outcome is Source => "noise" in outcome),
    };
    const oscillations = outcomes.filter((outcome): outcome is Oscillation => "line" in outcome);
    return { trial: { truth: amplifier.nominal, measurement, oscillations }, temperatures, fine };
  };
}
