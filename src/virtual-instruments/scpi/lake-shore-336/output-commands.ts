import type { ControlLoop } from "../../thermal/control-loop.js";
import { HEATER_RANGES } from "../../thermal/control-loop.js";
import { type Command, command, type Parser, query } from "../command.js";
import { real, whole, within } from "../parameters.js";
import { ScpiError } from "../scpi-error.js";
import { formatKelvin, INPUTS, KELVIN, padded, realField, wholeField } from "./fields.js";
import type { Output } from "./output.js";

/** By their numbers in OUTMODE. Zones are not modelled. */
const HEATER_MODES: readonly (ControlLoop["mode"] | undefined)[] = [
  "off",
  "closed-loop",
  undefined,
  "open-loop",
];
/** In amperes, by their numbers in HTRSET. Number 0 is the user's own. */
const CURRENT_STEPS = [undefined, Math.SQRT1_2, 1, Math.SQRT2, 2];

function setMode(output: Output, mode: number, input?: number, powerUp = output.powerUp): void {
  const loopMode = output.isHeater ? HEATER_MODES[mode] : "off";
  if (loopMode === undefined) throw new ScpiError("illegalValue");
  Object.assign(output, { mode, powerUp });
  output.loop.mode = loopMode;
  if (input !== undefined) output.loop.input = INPUTS[input - 1];
}

function setRamp(output: Output, on: number, rate = output.rampRate): void {
  output.rampOn = on === 1;
  output.rampRate = rate;
  output.loop.rampRate = output.rampOn ? rate / 60 : 0;
}

function setHeater(
  output: Output,
  resistance: number,
  currentStep = output.currentStep,
  userCurrent = output.userCurrent,
  display = output.display,
): void {
  Object.assign(output, { currentStep, userCurrent, display });
  output.loop.heater = {
    resistance: resistance === 1 ? 25 : 50,
    maxCurrent: CURRENT_STEPS[currentStep] ?? userCurrent,
  };
}

export function outputCommands(outputs: readonly Output[]): Command[] {
  const numbered =
    (least: number, most: number): Parser<Output> =>
    (parameter, call) =>
      outputs[whole([least, most])(parameter, call) - 1];
  const [any, heater, analogue] = [numbered(1, 4), numbered(1, 2), numbered(3, 4)];
  const read = (header: string, fields: (output: Output) => unknown[], which = any): Command =>
    query(header, [which], (_, output) => fields(output).join());
  return [
    command("SETP", [any, KELVIN], (_, { loop }, kelvin) => {
      loop.target = kelvin;
    }),
    read("SETP?", ({ loop }) => [formatKelvin(loop.setPoint)]),
    command("RANGE", [any, whole([0, 3])], (_, { loop, isHeater }, range) => {
      loop.range = HEATER_RANGES[within(range, [0, isHeater ? 3 : 1])];
    }),
    read("RANGE?", ({ loop }) => [HEATER_RANGES.indexOf(loop.range)]),
    command(
      "PID",
      [any, real([0.1, 1000]), realField(0, 1000), realField(0, 200)],
      (_, { loop }, p, i = loop.pid.i, d = loop.pid.d) => {
        loop.pid = { p, i, d };
      },
    ),
    read("PID?", ({ loop: { pid } }) => [
      padded(pid.p, 4, 1),
      padded(pid.i, 4, 1),
      padded(pid.d, 3, 1),
    ]),
    command("RAMP", [any, whole([0, 1]), realField(0, 100)], (_, ...fields) => setRamp(...fields)),
    read("RAMP?", ({ rampOn, rampRate }) => [Number(rampOn), padded(rampRate, 3, 1)]),
    read("RAMPST?", ({ loop }) => [Number(loop.ramping)]),
    command("MOUT", [any, real([0, 100])], (_, { loop }, percent) => {
      loop.manualOutput = percent;
    }),
    read("MOUT?", ({ loop }) => [padded(loop.manualOutput, 3, 2)]),
    command("OUTMODE", [any, whole([0, 5]), wholeField(0, 4), wholeField(0, 1)], (_, ...fields) =>
      setMode(...fields),
    ),
    read("OUTMODE?", ({ mode, loop: { input }, powerUp }) => [
      mode,
      input ? INPUTS.indexOf(input) + 1 : 0,
      powerUp,
    ]),
    command(
      "HTRSET",
      [heater, whole([1, 2]), wholeField(0, 4), realField(0, 2), wholeField(1, 2)],
      (_, ...fields) => setHeater(...fields),
    ),
    read(
      "HTRSET?",
      ({ loop, currentStep, userCurrent, display }) => [
        loop.heater.resistance === 25 ? 1 : 2,
        currentStep,
        padded(userCurrent, 1, 3),
        display,
      ],
      heater,
    ),
    read("HTR?", ({ loop }) => [padded(loop.percent, 3, 1)], heater),
    read("HTRST?", () => [0], heater),
    read("AOUT?", ({ loop }) => [padded(loop.percent, 3, 1)], analogue),
  ];
}
