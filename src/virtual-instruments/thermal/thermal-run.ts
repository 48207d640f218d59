import { InputError } from "../../errors.js";
import type { Drawn } from "../../numeric/distribution.js";
import { formatSi } from "../../numeric/format-si.js";
import { type ColdAndHot, loadSetPoints } from "../load.js";
import type { BenchSettings, LoopSettings, StageSettings } from "../scenario.js";
import type { TemperatureLog } from "../types.js";
import type { ControlLoop } from "./control-loop.js";
import { LakeShore336, type SensedStage, type StageName } from "./lake-shore-336.js";
import { Stage } from "./stage.js";

export type ThermalSettings = Drawn<Pick<BenchSettings, "cryostat" | "controller" | "load">>;

/** How an ideal stage behaves once a client takes it out of closed-loop control. */
const STAND_IN_STAGE = { heatCapacity: 5, conductance: 0.02 };
/** The default range has this many times the power that the highest set-point needs. */
const HEADROOM = 2;

/**
 * The scenario's controller and cryostat, with the stages still at the cold head's temperature and
 * the targets at `temperature` and the load's `cold`. Call `settle` to start at those instead.
 */
export function createController(settings: ThermalSettings, temperature: number): LakeShore336 {
  const { coldHead, amplifierStage, loadStage } = settings.cryostat ?? {};
  const {
    sensorError = 0,
    amplifierSensorError = 0,
    amplifierLoop,
    loadLoop,
  } = settings.controller ?? {};
  const { cold, hot } = loadSetPoints(settings.load);
  const head = {
    temperature: Math.min(4, temperature / 2, cold / 2),
    swing: 0,
    period: 1,
    ...coldHead,
  };
  if (head.swing > head.temperature) {
    throw new InputError(
      `bench.cryostat.cold-head.swing (${formatSi(head.swing, "K")}) takes the cold head below 0 K from its mean of ${formatSi(head.temperature, "K")}; make it smaller`,
    );
  }
  const sensed = (stage: Drawn<StageSettings> | undefined, error: number): SensedStage => ({
    stage: new Stage(stage ?? STAND_IN_STAGE, head),
    sensorError: error,
    isIdeal: stage === undefined,
  });
  const controller = new LakeShore336(
    sensed(amplifierStage, amplifierSensorError),
    sensed(loadStage, sensorError),
  );
  configure(controller.amplifier, amplifierLoop, temperature, temperature);
  configure(controller.load, loadLoop, cold, hot);
  return controller;
}

function configure(
  loop: ControlLoop,
  { range, ramp = 0, ...pid }: Drawn<LoopSettings> = {},
  first: number,
  highest: number,
): void {
  const wanted = HEADROOM * loop.stage.holdingPower(highest);
  const lowest = (["low", "medium"] as const).find((each) => loop.powerAt(100, each) >= wanted);
  loop.range = range ?? lowest ?? "high";
  loop.pid = { ...loop.pid, ...pid };
  loop.rampRate = ramp;
  loop.target = first;
}

/** A stage's real temperature at the cold and at the hot reading. */
export interface StageRun extends ColdAndHot<number> {
  /** Where the controller means to hold it, given its sensor's error. */
  readonly aims: ColdAndHot<number>;
  /** Absent for an ideal stage. */
  readonly log?: TemperatureLog;
}

export type ThermalRun = Readonly<Record<StageName, StageRun>>;

/** Without `wait`, the loops get this long to answer the cold head's swing. */
const SWING_SECONDS = 60;
const SAMPLES_PER_WAIT = 400;

/** The matched load's cooldown: the heaters come on, a wait, a reading, the hot set-point, and again. */
export function thermalRun(settings: ThermalSettings, temperature: number): ThermalRun {
  const { sensorError = 0, amplifierSensorError = 0 } = settings.controller ?? {};
  const { amplifierStage, loadStage } = settings.cryostat ?? {};
  const { cold, hot } = loadSetPoints(settings.load);
  const held = temperature - amplifierSensorError;
  const amplifier = idealStage(held, held, "amplifier-sensor-error");
  const load = idealStage(cold - sensorError, hot - sensorError, "sensor-error");
  if (!amplifierStage && !loadStage) return { amplifier, load };

  const controller = createController(settings, temperature);
  if (amplifierStage) requireReach(controller.amplifier, amplifier, "amplifier");
  if (loadStage) requireReach(controller.load, load, "load");
  const [amplifierRun, loadRun] = record(controller, [cold, hot], settings);
  return {
    amplifier: amplifierStage ? { ...amplifier, ...amplifierRun } : amplifier,
    load: loadStage ? { ...load, ...loadRun } : load,
  };
}

/** The set-points at which the amplifier's stage can be held, in kelvin; undefined for an ideal one. */
export function reachableTemperatures(
  settings: ThermalSettings,
  temperature: number,
): readonly [lowest: number, highest: number] | undefined {
  if (!settings.cryostat?.amplifierStage) return undefined;
  const loop = createController(settings, temperature).amplifier;
  const { amplifierSensorError = 0, amplifierLoop } = settings.controller ?? {};
  const held = (power: number): number => loop.stage.levelAt(power) + amplifierSensorError;
  return [held(0), held(loop.powerAt(100, amplifierLoop?.range ?? "high"))];
}

function idealStage(cold: number, hot: number, errorKey: string): StageRun {
  if (cold >= 0) return { cold, hot, aims: { cold, hot } };
  throw new InputError(
    `bench.controller.${errorKey} is larger than the set-point, which puts the stage below 0 K; make it smaller`,
  );
}

function requireReach(loop: ControlLoop, { cold, hot }: StageRun, name: StageName): void {
  if (loop.stage.holdingPower(cold) < 0) {
    throw new InputError(
      `the ${name} cannot be held at ${formatSi(cold, "K")}, which is below bench.cryostat.cold-head.temperature; lower that, or raise the set-point`,
    );
  }
  const [needed, available] = [loop.stage.holdingPower(hot), loop.powerAt(100)];
  if (needed <= available) return;
  throw new InputError(
    `the ${name} needs ${formatSi(needed, "W", 3)} to reach ${formatSi(hot, "K")}, but its heater gives ${formatSi(available, "W", 3)} on the ${loop.range} range; choose a higher bench.controller.${name}-loop.range, or lower bench.cryostat.${name}-stage.conductance`,
  );
}

function record(
  controller: LakeShore336,
  loadTargets: readonly number[],
  { load, cryostat }: ThermalSettings,
): Omit<StageRun, "aims">[] {
  const wait = load?.wait ?? (cryostat?.coldHead?.swing ? SWING_SECONDS : 0);
  const length = 2 * (SAMPLES_PER_WAIT + 1);
  const times = new Float64Array(length);
  const logs = (["amplifier", "load"] as const).map((stage) => ({
    stage,
    times,
    setPoints: new Float64Array(length),
    temperatures: new Float64Array(length),
  }));
  let row = 0;
  for (const target of loadTargets) {
    controller.load.target = target;
    if (load?.wait === undefined) controller.settle();
    for (let sample = 0; sample <= SAMPLES_PER_WAIT; sample++, row++) {
      if (sample > 0) controller.advance(wait / SAMPLES_PER_WAIT);
      times[row] = controller.time;
      for (const { stage, setPoints, temperatures } of logs) {
        setPoints[row] = controller[stage].setPoint;
        temperatures[row] = controller[stage].stage.temperature;
      }
    }
  }
  const readingTimes = [times[SAMPLES_PER_WAIT], times[length - 1]];
  return logs.map((log) => ({
    cold: log.temperatures[SAMPLES_PER_WAIT],
    hot: log.temperatures[length - 1],
    log: wait > 0 ? { ...log, readingTimes } : undefined,
  }));
}
