import type { ComplexArray } from "../../../numeric/complex-array.js";
import { delayed } from "../../../rf/delay.js";
import type { SMatrix } from "../../../rf/network.js";
import { gridFrequencies } from "../../live/grid.js";
import { sweepNoise } from "../../live/sweep-noise.js";
import { sweepSParameter } from "../../live/sweep-s-parameter.js";
import { type Call, type Command, command, field, query, type Reply } from "../command.js";
import { oneOf, optional, text, whole } from "../parameters.js";
import type { Parameter } from "../parse-message.js";
import { ScpiError } from "../scpi-error.js";
import { type Analyzer, channelNumber } from "./analyzer.js";
import { FORMATTERS, formatNoise, interleaved } from "./display-formats.js";
import { choice } from "./kinds.js";
import { formatColumns } from "./replies.js";
import { traceOf } from "./trace-commands.js";
import { isNoise } from "./trace-parameters.js";

type Port = "1" | "2";

const PAIRS: Readonly<Record<string, readonly ((trace: ComplexArray) => Float64Array)[]>> = {
  RI: [FORMATTERS.REAL, FORMATTERS.IMAGinary],
  MA: [FORMATTERS.MLINear, FORMATTERS.PHASe],
  DB: [FORMATTERS.MLOGarithmic, FORMATTERS.PHASe],
};

// Each reply copies its settings before its first pause, since another client may change them.

function* traceData(analyzer: Analyzer, call: Call, data: "FDATA" | "SDATA"): Reply {
  const transfer = { ...analyzer.transfer };
  const { channel, parameter, format, electricalDelay } = traceOf(analyzer, call);
  const sweep = analyzer.latestSweep(channel);
  const frequencies = gridFrequencies(sweep.grid);
  let values: Float64Array;
  if (isNoise(parameter)) {
    const kelvin = yield* sweepNoise(sweep, parameter);
    values = formatNoise(kelvin, frequencies, parameter, data === "SDATA" ? "POLar" : format);
  } else {
    const trace = yield* sweepSParameter(sweep, parameter.element);
    values =
      data === "SDATA"
        ? interleaved(trace)
        : FORMATTERS[format](delayed(frequencies, trace, -electricalDelay), frequencies);
  }
  yield* formatColumns([values], transfer);
}

function snpFormat({ snpFormat, traces }: Analyzer, channel: number): string {
  if (snpFormat !== "AUTO") return snpFormat;
  const shown = traces.selection(channel)?.format ?? "MLOGarithmic";
  return shown === "MLOGarithmic" ? "DB" : shown === "MLINear" ? "MA" : "RI";
}

/** The frequencies, and then two columns for each S-parameter in Touchstone's order. */
function* snpData(analyzer: Analyzer, call: Call, ports: readonly Port[]): Reply {
  const transfer = { ...analyzer.transfer };
  const pair = PAIRS[snpFormat(analyzer, channelNumber(call))];
  const sweep = analyzer.latestSweep(channelNumber(call));
  const columns = [gridFrequencies(sweep.grid)];
  for (const element of ports.flatMap((from) =>
    ports.map((to): keyof SMatrix => `s${to}${from}`),
  )) {
    const trace = yield* sweepSParameter(sweep, element);
    columns.push(...pair.map((part) => part(trace)));
  }
  yield* formatColumns(columns, transfer);
}

function portList(parameter: Parameter | undefined): Port[] {
  const ports = text(parameter).match(/[^\s,]+/g) ?? [];
  if (["1", "2", "1,2", "2,1"].includes(ports.join())) return ports as Port[];
  throw new ScpiError("illegalValue");
}

export function dataCommands(analyzer: Analyzer): Command[] {
  const { transfer } = analyzer;
  const frequencies = (channel: number): Reply =>
    formatColumns([gridFrequencies(analyzer.channel(channel).grid)], { ...transfer });
  const snp = (call: Call, ports: readonly Port[]): Reply => snpData(analyzer, call, ports);
  return [
    command(
      "FORMat[:DATA]",
      [oneOf(["ASCii", "REAL"]), optional(whole([0, 64]))],
      (_, type, bits = 32) => {
        if (type === "ASCii") transfer.bits = 0;
        else if (bits === 32 || bits === 64) transfer.bits = bits;
        else throw new ScpiError("illegalValue");
      },
    ),
    query("FORMat[:DATA]?", [], () => `${transfer.bits === 0 ? "ASC" : "REAL"},+${transfer.bits}`),
    ...field("FORMat:BORDer", choice("NORMal", "SWAPped"), () => transfer, "byteOrder"),
    ...field(
      "MMEMory:STORe:TRACe:FORMat:SNP",
      choice("MA", "DB", "RI", "AUTO"),
      () => analyzer,
      "snpFormat",
    ),
    query("CALCulate#:DATA?", [oneOf(["FDATA", "SDATA"])], (call, data) =>
      traceData(analyzer, call, data),
    ),
    ...(["FDATA", "SDATA"] as const).map((data) =>
      query(`CALCulate#:MEASure#:DATA:${data}?`, [], (call) => traceData(analyzer, call, data)),
    ),
    query("SENSe|CALCulate#:X[:VALues]?", [], (call) => frequencies(channelNumber(call))),
    query("CALCulate#:MEASure#:X[:VALues]?", [], (call) =>
      frequencies(traceOf(analyzer, call).channel),
    ),
    query("CALCulate#[:MEASure#]:DATA:SNP:PORTs?", [portList], snp),
    query("SENSe#:NOISe:SNP?", [], (call) => snp(call, ["1", "2"])),
  ];
}
