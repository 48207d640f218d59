import { NoisewaveError } from "../errors.js";
import { type Drawn, distributionsIn, moments, type Uncertain } from "../numeric/distribution.js";
import type { BenchSettings } from "./scenario.js";
import { type StageRun, type ThermalRun, thermalRun } from "./thermal/thermal-run.js";

// Stepping the controller through two waits costs as much as all the rest of a trial. These two
// functions spare the runs whose result is known already.

const MAX_KEPT_RUNS = 32;
const keptRuns = new Map<string, ThermalRun>();

/** `thermalRun`, kept by its settings' values, which the many benches of a study share. */
export function stageTemperatures(
  { cryostat, controller, load }: Drawn<BenchSettings>,
  temperature: number,
): ThermalRun {
  const settings = { cryostat, controller, load };
  const key = JSON.stringify([settings, temperature]);
  const run = keptRuns.get(key) ?? thermalRun(settings, temperature);
  if (keptRuns.size >= MAX_KEPT_RUNS) keptRuns.clear();
  keptRuns.set(key, run);
  return run;
}

/** In standard deviations of a sensor's error. */
const REACH = 5;
/** In kelvin. */
const MAX_CURVATURE = 1e-6;

/**
 * The stages' temperatures in any trial. A loop is linear once its heater has left its limits, so
 * where only the sensors' errors are drawn, and runs at their middle and ends bear that out, a trial
 * interpolates between those. Such a trial has no log.
 */
export function prepareStageTemperatures(
  { cryostat, controller, load }: BenchSettings,
  temperature: number,
): (drawn: Drawn<BenchSettings>) => ThermalRun {
  const { sensorError = 0, amplifierSensorError = 0, ...loops } = controller ?? {};
  const exact = (drawn: Drawn<BenchSettings>): ThermalRun => stageTemperatures(drawn, temperature);
  const fixed = { cryostat, load, loops };
  if (distributionsIn(fixed).length > 0 || distributionsIn(controller).length === 0) return exact;

  const runAt = (side: number): ThermalRun => {
    const errors = {
      sensorError: reach(sensorError, side),
      amplifierSensorError: reach(amplifierSensorError, side),
    };
    return exact({ cryostat, load, controller: { ...loops, ...errors } } as Drawn<BenchSettings>);
  };
  let runs: ThermalRun[];
  try {
    runs = [-1, 0, 1].map(runAt);
  } catch (error) {
    if (error instanceof NoisewaveError) return exact;
    throw error;
  }
  const amplifierAt = straightLine(
    amplifierSensorError,
    runs.map((run) => run.amplifier),
  );
  const loadAt = straightLine(
    sensorError,
    runs.map((run) => run.load),
  );
  return (drawn) => {
    const amplifier = amplifierAt(drawn.controller?.amplifierSensorError ?? 0);
    const load = loadAt(drawn.controller?.sensorError ?? 0);
    return amplifier && load ? { amplifier, load } : exact(drawn);
  };
}

function reach(error: Uncertain, side: number): number {
  const { mean, sd } = moments(error);
  return mean + side * REACH * sd;
}

/** A stage against its sensor's error. Undefined where that is out of reach, or not a straight line. */
function straightLine(
  error: Uncertain,
  [low, middle, high]: readonly StageRun[],
): (drawn: number) => StageRun | undefined {
  const isStraight = (["cold", "hot"] as const).every(
    (at) => Math.abs(middle[at] - (low[at] + high[at]) / 2) <= MAX_CURVATURE,
  );
  const [mean, span] = [reach(error, 0), reach(error, 1) - reach(error, -1)];
  return (drawn) => {
    const fraction = span > 0 ? (drawn - mean) / span : 0;
    if (!isStraight || Math.abs(fraction) > 0.5) return undefined;
    const along = (value: (run: StageRun) => number): number =>
      value(middle) + fraction * (value(high) - value(low));
    return {
      cold: along((run) => run.cold),
      hot: along((run) => run.hot),
      aims: { cold: along((run) => run.aims.cold), hot: along((run) => run.aims.hot) },
    };
  };
}
