import { type Call, type Command, command, field, type Kind, query, setting } from "../command.js";
import { HERTZ, oneOf, onOrOff, optional, suffix, text, whole } from "../parameters.js";
import { ScpiError } from "../status.js";
import type { Analyzer } from "./analyzer.js";
import { type Channel, SOURCE_PORTS, type SourcePort, scenarioPreset } from "./channel.js";
import { choice, count, formatWhole, quantity, quote, SWITCH, TEXT } from "./values.js";

/** The one cal set: both ports and the noise receiver, over the scenario's sweep. */
const CAL_SET = { NAME: "Noisewave", GUID: "{00000000-0000-4000-8000-000000000001}" };
const NAME_OR_GUID = optional(oneOf(["GUID", "NAME"]));
const KELVIN = quantity([0, 1000], { K: 0 });
const POWER = quantity([-100, 30], { DBM: 0 });

export function calibrationCommands({ bench, channelOf }: Analyzer): Command[] {
  const correct = (channel: Channel, on: boolean): void => {
    channel.correctionWanted = on;
    channel.calibrated = on && channel.hasCalSet && channel.isInsideCalSet;
    if (channel.correction !== on) throw new ScpiError("noValidCalibration");
  };
  return [
    ...["SENSe#:CORRection:CSET:CATalog?", "CSET:CATalog?"].map((header) =>
      query(header, [NAME_OR_GUID], (_, key = "GUID") => quote(CAL_SET[key])),
    ),
    command("SENSe#:CORRection:CSET:ACTivate", [text, onOrOff], (call, name, withStimulus) => {
      if (!Object.values(CAL_SET).includes(name)) throw new ScpiError("noSuchCalSet");
      const channel = channelOf(call);
      if (withStimulus) {
        const { start, stop, points, noiseBandwidth } = scenarioPreset(bench);
        Object.assign(channel, { start, stop, points, noiseBandwidth, type: "LINear" });
      }
      channel.hasCalSet = true;
      correct(channel, true);
    }),
    query("SENSe#:CORRection:CSET:ACTivate?", [NAME_OR_GUID], (call, key = "GUID") =>
      quote(channelOf(call).hasCalSet ? CAL_SET[key] : "No Calset Selected"),
    ),
    command("SENSe#:CORRection:CSET:DEACtivate", [], (call) => {
      channelOf(call).hasCalSet = false;
      correct(channelOf(call), false);
    }),
    ...setting(
      "SENSe|CALCulate#:CORRection[:STATe]",
      SWITCH,
      (call) => channelOf(call).correction,
      (call, on) => correct(channelOf(call), on),
    ),
  ];
}

export function sourceCommands(analyzer: Analyzer): Command[] {
  const { bench, channelOf } = analyzer;
  const portOf = (call: Call): number => suffix(call, 1, SOURCE_PORTS) - 1;
  const ofPort = <Key extends keyof SourcePort>(
    rest: string,
    kind: Kind<SourcePort[Key]>,
    key: Key,
  ): Command[] =>
    setting(
      `SOURce#:POWer#${rest}`,
      kind,
      (call) => channelOf(call).ports[portOf(call)][key],
      (call, value) => {
        const [{ ports, portsCoupled, source }, port] = [channelOf(call), portOf(call)];
        const isShared = portsCoupled && key !== "mode";
        for (const each of isShared && bench.strict ? ports : [ports[port]]) each[key] = value;
        if (isShared || port === 0) source[key] = value;
      },
    );
  return [
    ...ofPort("[:LEVel][:IMMediate][:AMPLitude]", POWER, "level"),
    ...ofPort(":STARt", POWER, "start"),
    ...ofPort(":STOP", POWER, "stop"),
    ...ofPort(":MODE", choice("AUTO", "ON", "OFF"), "mode"),
    ...field("SOURce#:POWer:COUPle", SWITCH, channelOf, "portsCoupled"),
    ...field("OUTPut[:STATe]", SWITCH, () => analyzer, "output"),
  ];
}

const quotedChoice = (...names: string[]): Kind<string> => ({ parse: oneOf(names), format: quote });

/** Settings that scripts write and read back, but that change no reading here. */
export function keptSettings(analyzer: Analyzer): Command[] {
  const kept = <T>(header: string, kind: Kind<T>, preset: T): Command[] => {
    const store = (call: Call): Map<string, unknown> =>
      (call.suffixes.length > 0 ? analyzer.channelOf(call) : analyzer).kept;
    const key = (call: Call): string =>
      call.suffixes.length > 1 ? header + suffix(call, 1, SOURCE_PORTS) : header;
    return setting(
      header,
      kind,
      (call) => (store(call).get(key(call)) as T | undefined) ?? preset,
      (call, value) => store(call).set(key(call), value),
    );
  };
  const noise = <T>(rest: string, kind: Kind<T>, preset: T): Command[] =>
    kept(`SENSe#:NOISe:${rest}`, kind, preset);
  const methods = quotedChoice("VectorFull", "Vector", "ScalarFull", "Scalar", "SParameter");
  return [
    kept("SOURce#:POWer#:ATTenuation", quantity([0, 70], { DB: 0 }), 0),
    kept("SOURce#:POWer#:ATTenuation:AUTO", SWITCH, true),
    kept("DISPlay:ENABle|VISible", SWITCH, true),
    kept("DISPlay:UPDate[:STATe]", SWITCH, true),
    kept("SENSe#:AVERage:MODE", choice("POINt", "SWEep"), "SWEep"),
    kept("SENSe#:SWEep:GROups:COUNt", count(1, 2e6), 1),
    kept("SENSe#:SWEep:TIME:AUTO", SWITCH, true),
    kept("SENSe#:SWEep:GENeration", choice("ANALog", "STEPped"), "ANALog"),
    kept("SENSe#:FOM:RANGe#:FREQuency:CW", quantity([10e6, 67e9], HERTZ), 1e9),
    ...["GAIN:CTCheck", "NARRowband[:STATe]", "PULL[:STATe]"].map((on) => noise(on, SWITCH, false)),
    noise("RECeiver", choice("NOISe", "NORMal"), "NOISe"),
    noise("IMPedance:COUNt", count(4, 7), 4),
    noise("TEMPerature[:AMBient]", KELVIN, 295),
    noise("TEMPerature:SOURce[:VALue]", KELVIN, 297),
    noise("TEMPerature:AMBient:AUTO", SWITCH, true),
    noise("TEMPerature:SOURce:AUTO", SWITCH, true),
    noise("CALibration:METHod", methods, "VectorFull"),
    noise("CALibration:RMEThod", quotedChoice("NoiseSource", "PowerMeter"), "NoiseSource"),
    ...["ENR:FILename", "SOURce:CKIT", "SOURce:CONNector"].map((name) => noise(name, TEXT, "")),
    ...["TUNer:ID", "TUNer:INPut", "TUNer:OUTPut"].map((name) => noise(name, TEXT, "")),
    command("SENSe#:NOISe:PMAP", [whole([1, 2]), whole([1, 2])], (_, input, output) => {
      if (input !== 1 || output !== 2) throw new ScpiError("conflict", "the ports are 1,2");
    }),
    query("SENSe#:NOISe:PMAP:INPut?", [], () => formatWhole(1)),
    query("SENSe#:NOISe:PMAP:OUTPut?", [], () => formatWhole(2)),
  ].flat();
}
