import { type Command, command, query } from "../command.js";
import { commonCommands } from "../common-commands.js";
import { optional, suffix, whole } from "../parameters.js";
import { type Analyzer, MOST_CHANNELS } from "./analyzer.js";
import { factoryPreset, frequencyBounds, scenarioPreset } from "./presets.js";
import { formatReal, formatWhole, quote, quoteList } from "./replies.js";
import { MOST_TRACES } from "./trace-list.js";

/** The serial number is no real instrument's. */
const IDENTITY = "Keysight Technologies,N5247A,NW00000001,A.10.49.04";
/** The noise receiver, and two ports with attenuators. */
const OPTIONS = ["029", "219"];
const CHANNEL = whole([1, MOST_CHANNELS]);

export function systemCommands(analyzer: Analyzer): Command[] {
  const { bench, traces, transfer } = analyzer;
  const [least, most] = frequencyBounds(bench, false);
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
      quote(traces.find(suffix(call, 0, MOST_TRACES)).name),
    ),
    query("SYSTem:CAPability:HARDware:PORTs[:INTernal]:COUNt?", [], () => formatWhole(2)),
    query("SYSTem:CAPability:FREQuency:MINimum?", [], () => formatReal(least)),
    query("SYSTem:CAPability:FREQuency:MAXimum?", [], () => formatReal(most)),
  ];
}
