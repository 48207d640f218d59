import type { Input } from "../../thermal/control-loop.js";
import type { LakeShore336 } from "../../thermal/lake-shore-336.js";
import { type Command, command, type Parser, query } from "../command.js";
import { text, whole } from "../parameters.js";
import { formatKelvin, formatRegister, INPUTS, inputName, KELVIN, wholeField } from "./fields.js";

const ZERO_CELSIUS = 273.15;
const INVALID_READING = 1;
const NAME_CHARACTERS = 15;
const MOST_CURVES = 59;

/** The fields of INTYPE: a resistor with a negative coefficient, or no sensor; both in kelvin. */
const RESISTOR = [3, 1, 0, 1, 1];
const DISABLED = [0, 0, 0, 0, 1];
const FIRST_USER_CURVE = 21;

/** A made-up sensor, with about the resistance of a thin-film thermometer. */
const ohmsAt = (kelvin: number): number => 60 * (300 / Math.max(kelvin, 0.1)) ** 0.8;

interface InputSetup {
  name: string;
  type: readonly number[];
  curve: number;
}

/** `0` stands for all four. */
const inputList: Parser<readonly Input[]> = (parameter, call) =>
  parameter?.text === "0" ? INPUTS : [inputName(parameter, call)];

export function inputCommands(controller: LakeShore336): Command[] {
  const setups: Record<Input, InputSetup> = {
    A: { name: "Amplifier", type: RESISTOR, curve: FIRST_USER_CURVE },
    B: { name: "Load", type: RESISTOR, curve: FIRST_USER_CURVE },
    C: { name: "Input C", type: DISABLED, curve: 0 },
    D: { name: "Input D", type: DISABLED, curve: 0 },
  };
  const reading = (header: string, convert: (kelvin: number) => number, absent = 0): Command =>
    query(header, [inputList], (_, inputs) =>
      inputs
        .map((input) => controller.read(input))
        .map((kelvin) => formatKelvin(kelvin === undefined ? absent : convert(kelvin)))
        .join(),
    );
  return [
    reading("KRDG?", (kelvin) => kelvin),
    reading("CRDG?", (kelvin) => kelvin - ZERO_CELSIUS, -ZERO_CELSIUS),
    reading("SRDG?", ohmsAt),
    query("RDGST?", [inputName], (_, input) =>
      formatRegister(controller.read(input) === undefined ? INVALID_READING : 0),
    ),
    command("TLIMIT", [inputName, KELVIN], (_, input, kelvin) => {
      controller.limits[input] = kelvin;
    }),
    query("TLIMIT?", [inputName], (_, input) => formatKelvin(controller.limits[input])),
    command("INNAME", [inputName, text], (_, input, name) => {
      // A semicolon or a line's end in a reply would be taken for the end of it.
      setups[input].name = name.replace(/[;\p{Cc}]/gu, " ").slice(0, NAME_CHARACTERS);
    }),
    query("INNAME?", [inputName], (_, input) => setups[input].name),
    command(
      "INTYPE",
      // The last field is the set-point's unit, which can only be kelvin here.
      [
        inputName,
        whole([0, 5]),
        wholeField(0, 1),
        wholeField(0, 8),
        wholeField(0, 1),
        wholeField(1, 1),
      ],
      (_, input, ...fields) => {
        setups[input].type = setups[input].type.map((old, index) => fields[index] ?? old);
      },
    ),
    query("INTYPE?", [inputName], (_, input) => setups[input].type.join()),
    command("INCRV", [inputName, whole([0, MOST_CURVES])], (_, input, curve) => {
      setups[input].curve = curve;
    }),
    query("INCRV?", [inputName], (_, input) => `${setups[input].curve}`.padStart(2, "0")),
    query("CRVHDR?", [whole([0, MOST_CURVES])], () => "Virtual sensor ,NW0000001 ,4,+325.000,1"),
  ];
}
