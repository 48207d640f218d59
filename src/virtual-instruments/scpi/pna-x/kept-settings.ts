import { type Call, type Command, command, type Kind, query, setting } from "../command.js";
import { HERTZ, oneOf, suffix, whole } from "../parameters.js";
import { ScpiError } from "../scpi-error.js";
import type { Analyzer } from "./analyzer.js";
import { choice, count, quantity, SWITCH, stepped, TEXT } from "./kinds.js";
import { formatWhole, quote } from "./replies.js";

/** Drivers of the four-port model ask for the power of all four. */
const MOST_SOURCE_PORTS = 4;
const KELVIN = quantity([0, 1000], { K: 0 });
const POWER = quantity([-100, 30], { DBM: 0 });

const quotedChoice = (...names: string[]): Kind<string> => ({ parse: oneOf(names), format: quote });

/** Settings that scripts write and read back, but that change no reading here. */
export function keptSettings(analyzer: Analyzer): Command[] {
  const kept = <T>(header: string, kind: Kind<T>, preset: T): Command[] => {
    const store = (call: Call): Map<string, unknown> =>
      (call.suffixes.length > 0 ? analyzer.channelOf(call) : analyzer).kept;
    const key = (call: Call): string =>
      call.suffixes.length > 1 ? header + suffix(call, 1, MOST_SOURCE_PORTS) : header;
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
    kept("SOURce#:POWer#[:LEVel][:IMMediate][:AMPLitude]", POWER, -5),
    kept("SOURce#:POWer#:ATTenuation", quantity([0, 70], { DB: 0 }), 0),
    kept("SOURce#:POWer#:ATTenuation:AUTO", SWITCH, true),
    kept("SOURce#:POWer#:MODE", choice("AUTO", "ON", "OFF"), "AUTO"),
    kept("SOURce#:POWer#:STARt", POWER, -10),
    kept("SOURce#:POWer#:STOP", POWER, 0),
    kept("SOURce#:POWer:COUPle", SWITCH, true),
    kept("OUTPut[:STATe]", SWITCH, true),
    kept("DISPlay:ENABle|VISible", SWITCH, true),
    kept("DISPlay:UPDate[:STATe]", SWITCH, true),
    kept("SENSe#:AVERage:MODE", choice("POINt", "SWEep"), "SWEep"),
    kept("SENSe#:SWEep:GROups:COUNt", count(1, 2e6), 1),
    kept("SENSe#:SWEep:TIME:AUTO", SWITCH, true),
    kept("SENSe#:SWEep:GENeration", choice("ANALog", "STEPped"), "ANALog"),
    kept("SENSe#:FOM:RANGe#:FREQuency:CW", quantity([10e6, 67e9], HERTZ), 1e9),
    noise("GAIN", { ...stepped([0, 15, 30], { DB: 0 }), format: formatWhole }, 30),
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
