import { type Call, type Command, field, ignored, setting } from "../command.js";
import { type Bounds, HERTZ, SECONDS } from "../parameters.js";
import { type Analyzer, channelNumber } from "./analyzer.js";
import type { Channel } from "./channel.js";
import { choice, count, quantity, SWITCH, stepped } from "./kinds.js";
import { MOST_POINTS } from "./presets.js";

const IF_BANDWIDTHS = [
  ...[1, 2, 3, 5, 7],
  ...[1, 10, 100, 1000].flatMap((decade) => [10, 15, 20, 30, 50, 70].map((step) => step * decade)),
  ...[100e3, 150e3, 200e3, 280e3, 360e3, 600e3, 1e6, 1.5e6, 2e6, 3e6, 5e6, 7e6, 10e6, 15e6],
];

const spanOf = ({ start, stop }: Channel): number => stop - start;
const centreOf = ({ start, stop }: Channel): number => (start + stop) / 2;

function bandCommands(analyzer: Analyzer): Command[] {
  const { channelOf } = analyzer;
  const boundsOf = (call: Call): Bounds => analyzer.frequencyBounds(channelNumber(call));
  const frequency = quantity(boundsOf, HERTZ);
  const span = quantity((call) => [0, boundsOf(call)[1] - boundsOf(call)[0]], HERTZ);
  const band = (
    name: string,
    get: (channel: Channel) => number,
    ends: (value: number, channel: Channel, bounds: Bounds) => [start: number, stop: number],
  ): Command[] =>
    setting(
      `SENSe#:FREQuency:${name}`,
      name === "SPAN" ? span : frequency,
      (call) => get(channelOf(call)),
      (call, value) => {
        const [channel, bounds] = [channelOf(call), boundsOf(call)];
        channel.setBand(...ends(value, channel, bounds), bounds);
      },
    );
  return [
    ...band(
      "STARt",
      ({ start }) => start,
      (start, old) => [start, start > old.stop ? start + spanOf(old) : old.stop],
    ),
    ...band(
      "STOP",
      ({ stop }) => stop,
      (stop, old) => [stop < old.start ? stop - spanOf(old) : old.start, stop],
    ),
    ...band("CENTer", centreOf, (centre, old, [least, most]) => {
      const half = Math.min(spanOf(old) / 2, centre - least, most - centre);
      return [centre - half, centre + half];
    }),
    ...band("SPAN", spanOf, (width, old, [least, most]) => {
      const start = Math.min(Math.max(centreOf(old) - width / 2, least), most - width);
      return [start, start + width];
    }),
    ...field("SENSe#:FREQuency[:CW|FIXed]", frequency, channelOf, "cwFrequency"),
  ];
}

export function sweepCommands(analyzer: Analyzer): Command[] {
  const { channelOf } = analyzer;
  const [types, bandwidths] = [
    choice("LINear", "LOGarithmic", "CW", "POWer"),
    stepped(IF_BANDWIDTHS, HERTZ),
  ];
  return [
    ...bandCommands(analyzer),
    ...field("SENSe#:SWEep:POINts", count(1, MOST_POINTS), channelOf, "points"),
    ...field("SENSe#:SWEep:TYPE", types, channelOf, "type"),
    ...setting(
      "SENSe#:SWEep:TIME",
      quantity([0, 86_400], SECONDS),
      (call) => {
        const { leastSweepTime, points, ifBandwidth } = channelOf(call);
        return Math.max(leastSweepTime, points / ifBandwidth);
      },
      (call, seconds) => {
        channelOf(call).leastSweepTime = seconds;
      },
    ),
    ...field("SENSe#:BANDwidth|BWIDth[:RESolution]", bandwidths, channelOf, "ifBandwidth"),
    ...field("SENSe#:AVERage[:STATe]", SWITCH, channelOf, "averaging"),
    ...field("SENSe#:AVERage:COUNt", count(1, 65_536), channelOf, "averages"),
    ignored("SENSe#:AVERage:CLEar"),
    ...field("SENSe#:CORRection[:STATe]", SWITCH, channelOf, "correction"),
    ...field("CALCulate#:CORRection[:STATe]", SWITCH, channelOf, "correction"),
  ];
}
