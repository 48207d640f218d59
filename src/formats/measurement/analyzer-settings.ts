import { atPlace } from "../../errors.js";
import { formatSi } from "../../numeric/format-si.js";
import { readQuantity } from "../quantity.js";
import type { SettingName, Settings } from "../table/settings.js";
import { quoted } from "../text-lines.js";

/** A noise trace's file, and how its spectrum analyzer was set. */
export interface SetTrace {
  readonly file?: string;
  readonly settings: Settings;
}

/** Keysight's Normal and R&S's Auto Peak show each bin's extremes. */
const PEAK = /peak|^(pos|neg|norm|rosenfell|quasi|qp|max|min)/i;
const HOLD = /(max|min)\w*[ _-]?(hold|h$)/i;
const AVERAGED = /aver|avg/i;
const IN_DECIBELS = /log|video/i;

/** The settings whose change moves the analyzer's gain or its own noise. */
const SHARED: readonly (readonly [SettingName, string])[] = [
  ["rbw", "RBW"],
  ["attenuation", "attenuation"],
  ["electronicAttenuation", "electronic attenuation"],
  ["preamplifier", "preamplifier"],
  ["levelOffset", "reference level offset"],
  ["externalGain", "external gain"],
];

function spoiledReading({ mode = "", detector = "", averaging = "" }: Settings): string[] {
  const isAveraged = AVERAGED.test(mode) || AVERAGED.test(detector);
  return [
    PEAK.test(detector) &&
      `the detector is ${quoted(detector)}, a peak detector, which does not read the noise's mean power; use the RMS or average detector`,
    HOLD.test(mode) &&
      `the trace is ${quoted(mode)}: a max-hold or min-hold trace keeps the noise's extremes, not its mean; use clear-write or average`,
    isAveraged &&
      IN_DECIBELS.test(averaging) &&
      `the averaging is ${quoted(averaging)}, in decibels, which reads noise 2.5 dB low; average power (RMS)`,
  ].filter((cause) => cause !== false);
}

/** The RBW in hertz. Anritsu gives a bare number of megahertz, which is too small to be taken. */
export function resolutionBandwidth({ rbw = "" }: Settings): number | undefined {
  const written = rbw.replace(",", ".");
  const reading = readQuantity(Number(written) >= 100 ? `${written} Hz` : written, "frequency");
  return "value" in reading && reading.value > 0 ? reading.value : undefined;
}

/** So that `10`, `10.000000 dB` and `+1.0E+01` are one value, and `ON` and `On` another. */
function comparable(settings: Settings, name: SettingName): string | number | undefined {
  const written = settings[name]?.toLowerCase();
  if (!written) return undefined;
  const number = Number.parseFloat(written.replace(",", "."));
  if (name === "rbw") return resolutionBandwidth(settings) ?? written;
  return Number.isNaN(number) ? written : number;
}

/** Warnings about settings that spoil a noise reading, or that differ from source to source. */
export function settingsWarnings(traces: readonly SetTrace[], bandwidth?: number): string[] {
  const spoiled = traces.flatMap(({ file, settings }) =>
    spoiledReading(settings).map((cause) => atPlace(cause, { file })),
  );
  const differing = SHARED.flatMap(([name, words]) => {
    const [first, ...others] = traces.filter(({ settings }) => settings[name]);
    const other = others.find(
      ({ settings }) => comparable(settings, name) !== comparable(first.settings, name),
    );
    if (!other) return [];
    const cause = `the ${words} is ${quoted(other.settings[name] ?? "")}, but ${quoted(first.settings[name] ?? "")} in ${first.file}, so their gain or the analyzer's own noise differs; measure every source with the same settings`;
    return atPlace(cause, { file: other.file });
  });
  const isRbw = traces.some(({ settings }) => resolutionBandwidth(settings) === (bandwidth ?? 0));
  const standIn = `receiver.bandwidth equals the RBW, ${formatSi(bandwidth ?? 0, "Hz")}, but the noise bandwidth is commonly 6 to 13 % more, and their ratio goes into the gain; take it from the analyzer's data sheet`;
  return [...spoiled, ...differing, ...(isRbw ? [standIn] : [])];
}
