import type { AmplifierDesign } from "../model/types.js";
import type { Drawn } from "../numeric/distribution.js";
import { remember } from "../numeric/remember.js";
import type { Source } from "../rf/measurement.js";
import type { TwoPort } from "../rf/network.js";
import { lineCooldown, loadCooldown, sParameterCooldown } from "./cooldowns.js";
import { findHazard, finelySwept } from "./oscillation.js";
import { PnaX } from "./pna-x/pna-x.js";
import type { BenchSettings, Scenario } from "./scenario.js";
import { prepareStageTemperatures, stageTemperatures } from "./stage-temperatures.js";
import { statedUncertainty } from "./stated-uncertainty.js";
import { sweepFrequencies } from "./sweep-frequencies.js";
import type { ThermalRun } from "./thermal/thermal-run.js";
import { prepareDrawing, TrialDraws } from "./trial-draws.js";
import type { Oscillation, Trial } from "./types.js";
import { WarmingAmplifier } from "./warming-amplifier.js";

/** A trial, with what happened behind it. */
export interface BenchRun {
  readonly trial: Trial;
  readonly temperatures: ThermalRun;
  /** The true S-parameters, on a grid fine enough to judge stability. */
  readonly fine: TwoPort;
}

/**
 * The bench, ready to make any trial's cooldowns. A trial depends only on the seed and its number.
 * The bench reuses its arrays, so a trial holds only until the next call. A trial in which the
 * measured gain is not positive throws MethodRefusal.
 */
export function prepareBench(scenario: Scenario): (trial: number) => Trial {
  const run = assembleBench(scenario);
  return (trial) => run(trial).trial;
}

/** Sets the instruments up once. Each step of a trial then runs again only if its inputs changed. */
export function assembleBench(scenario: Scenario): (trial: number) => BenchRun {
  const { temperature, noiseLaw } = scenario;
  const frequencies = sweepFrequencies(scenario.sweep);
  const pna = new PnaX(frequencies, temperature);
  // These two are drawn anew for each cooldown.
  const { gainDrift: _drift, connectorRepeatability: _connector, ...perTrial } = scenario.bench;
  const [drawBench, drawDesign] = [prepareDrawing(perTrial), prepareDrawing(scenario.amplifier)];

  const model = remember((design: AmplifierDesign) => modelOf(design, scenario, frequencies));
  const prepareStages = remember(prepareStageTemperatures);
  // Trial 0 is the one that `simulate` shows, with its logs.
  const runThermal = remember((bench: Drawn<BenchSettings>, isFirst: boolean) =>
    isFirst
      ? stageTemperatures(bench, temperature)
      : prepareStages(scenario.bench, temperature)(bench),
  );
  const warm = remember(
    (amplifier: WarmingAmplifier, cold: number, hot: number, coefficient?: number) => ({
      cold: amplifier.at(cold, coefficient),
      hot: amplifier.at(hot, coefficient),
    }),
  );
  const [hazardOf, uncertaintyOf] = [remember(findHazard), remember(statedUncertainty)];
  const measureLoad = loadCooldown(pna, scenario);
  const measureSParameters = sParameterCooldown(pna);
  const measureLines = scenario.lines.map((_, index) => lineCooldown(pna, scenario, index));

  return (trial) => {
    const draws = new TrialDraws(scenario, trial);
    const bench = drawBench(draws);
    const { amplifier, fine } = model(drawDesign(draws));
    const temperatures = runThermal(bench, trial === 0);
    const { cold, hot } = temperatures.amplifier;
    pna.receiver = bench.receiver ?? {};
    pna.vna = bench.vna ?? {};
    pna.shortConnection = draws.connection("flush short");
    const conditions = {
      draws,
      settings: bench,
      temperatures,
      amplifier: warm(amplifier, cold, hot, bench.gainTemperatureCoefficient),
      hazard: hazardOf(fine, pna.receiver.reflection, pna.receiver.delay),
    };
    const outcomes = measureLines.map((measure) => measure(conditions));
    const measurement = {
      sParameters: measureSParameters(conditions),
      matched: measureLoad(conditions),
      sources: outcomes.filter((outcome): outcome is Source => "noise" in outcome),
      ...(noiseLaw && { noiseLaw }),
      uncertainty: uncertaintyOf(scenario),
    };
    const oscillations = outcomes.filter((outcome): outcome is Oscillation => "line" in outcome);
    return { trial: { truth: amplifier.nominal, measurement, oscillations }, temperatures, fine };
  };
}

interface Model {
  readonly amplifier: WarmingAmplifier;
  readonly fine: TwoPort;
}

/** A model takes 200 bytes for each point, which the fit of a longer sweep needs for itself. */
const MAX_KEPT_POINTS = 200_001;

let lastModel:
  | { readonly key: string; readonly files: unknown[]; readonly model: Model }
  | undefined;

/**
 * A study sets up dozens of benches around one amplifier, so the last one's model is kept. It is
 * known by its values, since a caller may have changed a scenario in place.
 */
function modelOf(design: AmplifierDesign, scenario: Scenario, frequencies: Float64Array): Model {
  const { sweep, temperature, noiseLaw } = scenario;
  const files: unknown[] = [];
  const key = JSON.stringify([design, sweep, temperature, noiseLaw], (_, value) =>
    value?.frequencies ? files.push(value) : value,
  );
  if (lastModel?.key !== key || lastModel.files.some((file, index) => file !== files[index])) {
    const amplifier = new WarmingAmplifier(
      structuredClone(design),
      frequencies.slice(),
      temperature,
      noiseLaw,
    );
    lastModel = { key, files, model: { amplifier, fine: finelySwept(amplifier) } };
  }
  const { model } = lastModel;
  if (frequencies.length > MAX_KEPT_POINTS) lastModel = undefined;
  return model;
}
