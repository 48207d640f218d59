import { InputError } from "../../errors.js";
import type { Drawn } from "../../numeric/distribution.js";
import { formatSi } from "../../numeric/format-si.js";
import { loadSetPoints } from "../load.js";
import type { BenchSettings, LoopSettings, StageSettings } from "../types.js";
import type { ControlLoop } from "./control-loop.js";
import { LakeShore336, type SensedStage } from "./lake-shore-336.js";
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
