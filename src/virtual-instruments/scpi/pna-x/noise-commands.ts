import { type Command, field, query } from "../command.js";
import { HERTZ } from "../parameters.js";
import type { Analyzer } from "./analyzer.js";
import { count, SWITCH, stepped } from "./kinds.js";
import { formatReal } from "./replies.js";

const BANDWIDTHS = stepped([800e3, 2e6, 4e6, 8e6, 24e6], HERTZ);
/** In seconds, for the sweep time where the scenario gives none. */
const USUAL_INTEGRATION_TIME = 1e-3;

export function noiseCommands({ channelOf }: Analyzer): Command[] {
  return [
    ...field("SENSe#:NOISe:BWIDth[:RESolution]", BANDWIDTHS, channelOf, "noiseBandwidth"),
    ...field("SENSe#:NOISe:AVERage[:COUNt]", count(1, 16_000), channelOf, "noiseAverages"),
    ...field("SENSe#:NOISe:AVERage:STATe", SWITCH, channelOf, "noiseAveraging"),
    query("SENSe#:NOISe:SWEep:TIMe?", [], (call) => {
      const { grid, receiver } = channelOf(call).lastSweep;
      const { integrationTime = USUAL_INTEGRATION_TIME, averages = 1 } = receiver;
      return formatReal(grid.points * averages * integrationTime);
    }),
  ];
}
