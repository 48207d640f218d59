import { type Call, type Command, command, field, query, setting } from "../command.js";
import { oneOf, optional, SECONDS, suffix, text, whole } from "../parameters.js";
import type { Parameter } from "../parse-message.js";
import { type Analyzer, channelNumber } from "./analyzer.js";
import { type DisplayFormat, FORMATTERS } from "./display-formats.js";
import { choice, quantity, TEXT } from "./kinds.js";
import { formatWhole, quote, quoteList } from "./replies.js";
import { MOST_TRACES, type Trace, usualFormat } from "./trace-list.js";
import { isNoise, type TraceParameter, traceParameter } from "./trace-parameters.js";

const FORMAT = choice(...(Object.keys(FORMATTERS) as DisplayFormat[]));
const FAST = optional(oneOf(["FAST"]));
const PORT = optional(whole([1, 2]));
const MEASUREMENT_CLASS = oneOf(["STANDARD", "NOISE FIGURE COLD SOURCE"]);

const parameterName = (parameter: Parameter | undefined): TraceParameter =>
  traceParameter(text(parameter));

/** The trace that `CALC<c>:MEAS<m>` names, or for any other header the channel's selection. */
export function traceOf({ traces }: Analyzer, call: Call): Trace {
  if (call.suffixes.length > 1) return traces.find(suffix(call, 1, MOST_TRACES));
  return traces.requireSelection(channelNumber(call));
}

/** Making, choosing and deleting traces. */
export function traceCommands(analyzer: Analyzer): Command[] {
  const { traces } = analyzer;
  const trace = (call: Call): Trace => traceOf(analyzer, call);
  /** A noise trace brings its channel's sweep into the noise receiver's range. */
  const fitBand = (number: number): void => {
    const channel = analyzer.channel(number);
    channel.setBand(channel.start, channel.stop, analyzer.frequencyBounds(number));
  };
  const define = (call: Call, name: string, parameter: TraceParameter, number?: number): void =>
    fitBand(traces.add(channelNumber(call), name, parameter, number).channel);
  const modify = (call: Call, parameter: TraceParameter): void => {
    const changed = trace(call);
    if (isNoise(parameter) || isNoise(changed.parameter)) changed.format = usualFormat(parameter);
    changed.parameter = parameter;
    fitBand(changed.channel);
  };
  const select = (call: Call, key: string | number): void =>
    traces.select(traces.find(key, channelNumber(call)));
  const remove = (gone: Trace): void => traces.remove((each) => each === gone);
  return [
    command("CALCulate#:PARameter[:DEFine]:EXTended", [text, parameterName], define),
    command("CALCulate#:PARameter[:DEFine]", [text, parameterName, PORT], (call, name, parameter) =>
      define(call, name, parameter),
    ),
    command(
      "CALCulate#:CUSTom:DEFine",
      [text, MEASUREMENT_CLASS, optional(parameterName)],
      (call, name, kind, parameter) =>
        define(call, name, parameter ?? traceParameter(kind === "STANDARD" ? "S11" : "NF")),
    ),
    command("CALCulate#:MEASure#:DEFine", [text], (call, definition) => {
      const [name, kind] = definition.split(":");
      if (kind !== undefined) MEASUREMENT_CLASS({ text: kind, quoted: true }, call);
      const [parameter, number] = [traceParameter(name), suffix(call, 1, MOST_TRACES)];
      define(call, `CH${channelNumber(call)}_${parameter.name}_${number}`, parameter, number);
    }),
    command("CALCulate#:PARameter:MODify[:EXTended]", [parameterName], modify),
    command("CALCulate#:CUSTom:MODify", [parameterName], modify),
    setting(
      "CALCulate#:MEASure#:PARameter",
      TEXT,
      (call) => trace(call).parameter.name,
      (call, name) => modify(call, traceParameter(name)),
    ),
    command("CALCulate#:PARameter:SELect", [text, FAST], select),
    query("CALCulate#:PARameter:SELect?", [], (call) =>
      quote(traces.selection(channelNumber(call))?.name ?? ""),
    ),
    command("CALCulate#:PARameter:MNUMber[:SELect]", [whole([1, MOST_TRACES]), FAST], select),
    query("CALCulate#:PARameter:MNUMber[:SELect]?", [], (call) => formatWhole(trace(call).number)),
    query(
      "CALCulate#:PARameter:CATalog[:EXTended]?",
      [optional(oneOf(["NORMal", "DISPlay", "DEFine"]))],
      (call) => {
        const listed = traces.inChannel(channelNumber(call));
        const pairs = listed.map(({ name, parameter }) => `${name},${parameter.name}`);
        return quoteList(pairs, "NO CATALOG");
      },
    ),
    query("CALCulate#:PARameter:COUNt?", [], (call) =>
      formatWhole(traces.inChannel(channelNumber(call)).length),
    ),
    command("CALCulate#:PARameter:DELete[:NAME]", [text], (_, name) => remove(traces.find(name))),
    command("CALCulate#:MEASure#:DELete", [], (call) => remove(trace(call))),
    command("CALCulate#:PARameter|MEASure:DELete:ALL", [], () => traces.remove(() => true)),
    ...["CALCulate#", "CALCulate#:MEASure#"].flatMap((root) => [
      field(`${root}:FORMat`, FORMAT, trace, "format"),
      field(
        `${root}:CORRection:EDELay[:TIME]`,
        quantity([-10, 10], SECONDS),
        trace,
        "electricalDelay",
      ),
    ]),
  ].flat();
}
