import type { LiveBench } from "../../live/live-bench.js";
import type { Input } from "../../thermal/control-loop.js";
import type { LakeShore336 } from "../../thermal/lake-shore-336.js";
import { type Command, command, type Parser, query } from "../command.js";
import { commonCommands } from "../common-commands.js";
import type { Dialect } from "../session.js";
import { formatKelvin, formatRegister, INPUTS, inputName, KELVIN } from "./fields.js";
import { keptSettings } from "./kept-settings.js";
import { outputCommands, outputsOf, setRange } from "./output-commands.js";

/** The serial number is no real instrument's, and there is no option card. */
const IDENTITY = "LSCI,MODEL336,NW00001/#######,2.9";
const ZERO_CELSIUS = 273.15;
const INVALID_READING = 1;

/** A Lake Shore 336 in front of this bench. */
export function lakeShoreDialect({ controller, clock, mistakes }: LiveBench): Dialect {
  const outputs = outputsOf(controller);
  const common = commonCommands({
    identity: IDENTITY,
    formatRegister,
    formatFlag: String,
    hasErrorQueue: false,
    reset: () => {
      for (const output of outputs) setRange(output, 0, mistakes);
    },
  });
  return {
    commands: [
      ...common,
      ...inputCommands(controller),
      ...outputCommands(outputs, mistakes),
      ...keptSettings(controller),
    ],
    // Scripts leave out the space, as in `RAMP?1`.
    headerSyntax: /^:?\*?[A-Z]+\??/i,
    hasBlocks: false,
    terminator: "\r\n",
    prepare: () => clock.catchUp(),
  };
}

/** A made-up sensor, with about the resistance of a thin-film thermometer. */
const ohmsAt = (kelvin: number): number => 60 * (300 / Math.max(kelvin, 0.1)) ** 0.8;

/** `0` stands for all four. */
const inputList: Parser<readonly Input[]> = (parameter, call) =>
  parameter?.text === "0" ? INPUTS : [inputName(parameter, call)];

function inputCommands(controller: LakeShore336): Command[] {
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
    query("MDAT?", [inputName], (_, input) => controller.extremes(input).map(formatKelvin).join()),
    command("MNMXRST", [], () => controller.resetExtremes()),
    command("TLIMIT", [inputName, KELVIN], (_, input, kelvin) => {
      controller.limits[input] = kelvin;
    }),
    query("TLIMIT?", [inputName], (_, input) => formatKelvin(controller.limits[input])),
  ];
}
