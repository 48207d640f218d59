import { stringify } from "yaml";
import { powerToDb } from "../../numeric/decibel.js";
import type { MatchedResult, Measurement, NoiseTrace } from "../../rf/measurement.js";
import { isTwoPort } from "../../rf/network.js";
import type { OutputFiles } from "../files.js";
import { formatNumber } from "../number-text.js";
import { formatColumns } from "../table/format-csv.js";
import { formatTouchstone } from "../touchstone/format-touchstone.js";
import { fileStems } from "./file-stems.js";

function formatMatched({ frequencies, gain, ta }: MatchedResult): string {
  return formatColumns(["frequency_hz", "gain_db", "ta_k"], [frequencies, gain.map(powerToDb), ta]);
}

function formatNoise({ frequencies, power, unit }: NoiseTrace): string {
  const heading = unit === "kelvin" ? "tout_k" : "power";
  return formatColumns(["frequency_hz", heading], [frequencies, power]);
}

/** `measurement.yaml` and the files that it names. */
export function measurementFiles(measurement: Measurement): OutputFiles {
  const { sParameters, matched, sources, powerOffset } = measurement;
  const files = new Map<string, string>();
  const add = (name: string, text: string): string => {
    files.set(name, text);
    return name;
  };
  const stems = fileStems(sources.map(({ name }) => name));
  const manifest = {
    version: 1,
    amplifier: {
      "s-parameters": add(
        isTwoPort(sParameters) ? "amplifier.s2p" : "amplifier.s1p",
        formatTouchstone(sParameters),
      ),
      matched: matched && add("matched.csv", formatMatched(matched)),
    },
    "power-offset": powerOffset,
    sources: sources.map(
      ({ name, reflection: { frequencies, s11 }, noise, temperature }, index) => ({
        name,
        reflection: add(`${stems[index]}.s1p`, formatTouchstone({ frequencies, s11 })),
        noise: add(`${stems[index]}.csv`, formatNoise(noise)),
        temperature: `${formatNumber(temperature)} K`,
      }),
    ),
  };
  // Quoting for YAML 1.1 as well keeps a name such as "no" text in other programs.
  const text = stringify(manifest, { lineWidth: 0, blockQuote: false, compat: "yaml-1.1" });
  return new Map([["measurement.yaml", text], ...files]);
}
