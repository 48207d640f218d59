import { type Command, command, field, ignored, setting } from "../command.js";
import { ScpiError } from "../scpi-error.js";
import type { Analyzer } from "./analyzer.js";
import type { Channel } from "./channel.js";
import { choice, SWITCH } from "./kinds.js";

export function triggerCommands(analyzer: Analyzer): Command[] {
  const { channelOf } = analyzer;
  /** A channel that was running free stops on the bench as it is now, and one that waited sweeps. */
  const change = (channels: readonly Channel[], apply: () => void): void => {
    for (const channel of channels) analyzer.triggerInternally(channel);
    apply();
    for (const channel of channels) analyzer.triggerInternally(channel);
  };
  const setSource = (source: Analyzer["triggerSource"]): void =>
    change([...analyzer.channels.values()], () => {
      analyzer.triggerSource = source;
    });
  return [
    ...setting(
      "SENSe#:SWEep:MODE",
      choice("HOLD", "CONTinuous", "SINGle", "GROups"),
      (call) => channelOf(call).mode,
      (call, mode) =>
        change([channelOf(call)], () => {
          channelOf(call).mode = mode;
        }),
    ),
    ...setting(
      "TRIGger[:SEQuence]:SOURce",
      choice("IMMediate", "MANual", "EXTernal"),
      () => analyzer.triggerSource,
      (_, source) => setSource(source),
    ),
    ...setting(
      "INITiate#:CONTinuous",
      SWITCH,
      () => analyzer.triggerSource === "IMMediate",
      (_, on) => setSource(on ? "IMMediate" : "MANual"),
    ),
    command("INITiate#[:IMMediate]", [], (call) => {
      if (analyzer.triggerSource !== "MANual") throw new ScpiError("initIgnored");
      const named = channelOf(call);
      for (const channel of analyzer.channels.values()) {
        const isListening = analyzer.triggerScope === "ALL" && channel.mode !== "HOLD";
        if (channel === named || isListening) channel.trigger();
      }
    }),
    ...field("TRIGger[:SEQuence]:SCOPe", choice("ALL", "CURRent"), () => analyzer, "triggerScope"),
    ignored("ABORt"),
  ];
}
