import type { ControlLoop } from "../../thermal/control-loop.js";
import type { LakeShore336 } from "../../thermal/lake-shore-336.js";

type Setting = "mode" | "input" | "range" | "heater" | "pid" | "rampRate" | "manualOutput";
type State = "target" | "setPoint" | "ramping" | "percent";

/** One of the four outputs: its loop, and what the front panel keeps beside it. */
export interface Output {
  readonly loop: Pick<ControlLoop, Setting | State>;
  readonly isHeater: boolean;
  /** The number in OUTMODE. */
  mode: number;
  powerUp: number;
  rampOn: boolean;
  /** In K/min; kept while the ramp is off. */
  rampRate: number;
  /** The fields of HTRSET after the resistance. */
  currentStep: number;
  userCurrent: number;
  display: number;
}

/** Outputs 3 and 4 keep their settings, and drive nothing. */
function idleLoop(): Output["loop"] {
  return {
    mode: "off",
    input: undefined,
    range: "off",
    heater: { resistance: 25 },
    pid: { p: 50, i: 20, d: 0 },
    rampRate: 0,
    manualOutput: 0,
    target: 0,
    get setPoint(): number {
      return this.target;
    },
    ramping: false,
    percent: 0,
  };
}

export function outputsOf({ amplifier, load }: LakeShore336): Output[] {
  return [amplifier, load, idleLoop(), idleLoop()].map((loop, index) => ({
    loop,
    isHeater: index < 2,
    mode: index < 2 ? 1 : 0,
    powerUp: 0,
    rampOn: loop.rampRate > 0,
    rampRate: loop.rampRate * 60,
    currentStep: 0,
    userCurrent: 2,
    display: 2,
  }));
}
