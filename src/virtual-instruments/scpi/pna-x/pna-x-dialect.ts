import type { LiveBench } from "../../live/live-bench.js";
import { type Command, command, query } from "../command.js";
import { commonCommands } from "../common-commands.js";
import { optional, suffix, whole } from "../parameters.js";
import type { Dialect } from "../session.js";
import { Analyzer, MAX_CHANNELS } from "./analyzer.js";
import { benchCommands } from "./bench-commands.js";
import { factoryPreset, frequencyBounds, scenarioPreset } from "./channel.js";
import { dataCommands } from "./data-commands.js";
import { displayCommands } from "./display-commands.js";
import { calibrationCommands, keptSettings, sourceCommands } from "./setup-commands.js";
import { noiseCommands, sweepCommands, triggerCommands } from "./sweep-commands.js";
import { traceCommands } from "./trace-commands.js";
import { MAX_TRACES } from "./traces.js";
import { formatReal, formatWhole, quote, quoteList } from "./values.js";

/** A Keysight N5247A in front of this bench. */
export function pnaXDialect(bench: LiveBench): Dialect {
  const analyzer = new Analyzer(bench);
  const subsystems = [
    systemCommands,
    dataCommands,
    sweepCommands,
    triggerCommands,
    noiseCommands,
    traceCommands,
    displayCommands,
    calibrationCommands,
    sourceCommands,
    keptSettings,
  ];
  return {
    commands: [...subsystems.flatMap((commands) => commands(analyzer)), ...benchCommands(bench)],
    headerSyntax: /^:?\*?[A-Z][\w:]*(?:\?|(?=[\s'"]|$))/i,
    hasBlocks: true,
    terminator: "\n",
  };
}

/** The serial number is no real instrument's. */
const IDENTITY = "Keysight Technologies,N5247A,NW00000001,A.10.49.04";
/** The noise receiver, and two ports with attenuators. */
const OPTIONS = ["029", "219"];
const CHANNEL = whole([1, MAX_CHANNELS]);

function systemCommands(analyzer: Analyzer): Command[] {
  const { bench, traces, transfer } = analyzer;
  const [min, max] = frequencyBounds(bench, false);
  return [
    ...commonCommands({
      identity: IDENTITY,
      formatRegister: formatWhole,
      formatFlag: formatWhole,
      hasErrorQueue: true,
      reset: () => {
        analyzer.preset(factoryPreset(bench));
        transfer.bits = 0;
        transfer.byteOrder = "NORMal";
      },
    }),
    query("*OPT?", [], () => quoteList(OPTIONS)),
    command("SYSTem:PRESet", [], () => analyzer.preset(factoryPreset(bench))),
    command("SYSTem:FPReset|FPRESet", [], () => analyzer.clear(factoryPreset(bench))),
    command("SYSTem:UPReset", [], () => analyzer.preset(scenarioPreset(bench))),
    query("SYSTem:ERRor[:NEXT]?", [], ({ status }) => {
      const { code, message } = status.takeError() ?? { code: 0, message: "No error" };
      return `${formatWhole(code)},${quote(message)}`;
    }),
    query("SYSTem:ERRor:COUNt?", [], ({ status }) => formatWhole(status.errorCount)),
    query("SYSTem:ACTive:CHANnel?", [], () => formatWhole(traces.active?.channel ?? 1)),
    query("SYSTem:ACTive:MEASurement?", [], () => quote(traces.active?.name ?? "")),
    query("SYSTem:CHANnels:CATalog?", [], () =>
      quoteList([...new Set(traces.all.map(({ channel }) => channel))]),
    ),
    command("SYSTem:CHANnels:DELete", [CHANNEL], (_, number) => {
      traces.remove(({ channel }) => channel === number);
      analyzer.channels.delete(number);
    }),
    query("SYSTem:MEASurement:CATalog?", [optional(CHANNEL)], (_, channel) =>
      quoteList((channel ? traces.inChannel(channel) : traces.all).map(({ number }) => number)),
    ),
    query("SYSTem:MEASurement#:NAME?", [], (call) =>
      quote(traces.find(suffix(call, 0, MAX_TRACES)).name),
    ),
    query("SYSTem:CAPability:HARDware:PORTs[:INTernal]:COUNt?", [], () => formatWhole(2)),
    query("SYSTem:CAPability:FREQuency:MINimum?", [], () => formatReal(min)),
    query("SYSTem:CAPability:FREQuency:MAXimum?", [], () => formatReal(max)),
  ];
}
