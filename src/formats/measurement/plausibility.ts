import { atPlace } from "../../errors.js";
import { toDegrees } from "../../numeric/angle.js";
import { abs, abs2, arg } from "../../numeric/complex.js";
import { complexAt } from "../../numeric/complex-array.js";
import { powerToDb } from "../../numeric/decibel.js";
import { formatSi } from "../../numeric/format-si.js";
import { median } from "../../numeric/median.js";
import type { MatchedResult, Measurement, Source } from "../../rf/measurement.js";
import { isTwoPort, type Network, type OnePort, type TwoPort } from "../../rf/network.js";
import { describeRange } from "../../rf/resample.js";
import { readQuantity } from "../quantity.js";
import type { SettingName, Settings } from "../table/settings.js";
import { quoted } from "../text-lines.js";

/** Calibration error and trace noise can lift a short's |Γ| this far. */
const MAX_REFLECTION = 1.1;
/** A whole turn in radians, with room for a file's rounding. */
export const TURN = 6.3;

function checkReflection({ frequencies, s11, file }: OnePort): string[] {
  let peak = 0;
  let place = 0;
  for (let index = 0; index < frequencies.length; index++) {
    const size = abs(complexAt(s11, index));
    if (size > peak) [peak, place] = [size, index];
  }
  if (peak <= MAX_REFLECTION) return [];
  const where = formatSi(frequencies[place], "Hz");
  return [
    atPlace(
      `|Γ| reaches ${peak.toPrecision(3)} at ${where}, well above 1; unless it is an unstable amplifier, check the calibration, and that the file's format (RI, MA or DB) is the one that it names`,
      { file },
    ),
  ];
}

/** Radians read as degrees stay near zero, and jump by almost 2π° where the phase wraps. */
export function checkRadians({ s11, file }: OnePort): string[] {
  const angleAt = (index: number): number => toDegrees(arg(complexAt(s11, index)));
  if (s11.re.some((_, index) => Math.abs(angleAt(index)) > TURN)) return [];
  if (!s11.re.some((_, index) => Math.abs(angleAt(index) - angleAt(index - 1)) > 0.7 * TURN))
    return [];
  return [
    atPlace(
      "the angles stay within 2π degrees and wrap there, as if in radians; if so, convert them, or head them (rad)",
      { file },
    ),
  ];
}

export function checkDirection(network: Network): string[] {
  if (!isTwoPort(network)) return [];
  const centre = network.frequencies.length >> 1;
  if (abs2(complexAt(network.s12, centre)) <= Math.max(2, abs2(complexAt(network.s21, centre))))
    return [];
  return [
    atPlace(
      "S12 shows gain, and more than S21; check the order of the columns, and if the amplifier's input was on port 2, give { file: NAME, trace: S22 }",
      { file: network.file },
    ),
  ];
}

/** A smaller error, as a fraction of the span, turns the phase of 20 cycles by under a degree. */
const HARMLESS = 1e-4;
/** A shorter list, or one whose step changes less often, may be uneven on purpose. */
const MIN = { points: 20, changes: 5 };

/** The place value of a frequency's last digit that is not zero. */
function lastDigit(frequency: number): number {
  let place = 1;
  while (place < frequency && frequency % (10 * place) === 0) place *= 10;
  return place;
}

/** The warning for rising frequencies that are an even sweep's, saved with too few digits. */
export function roundedSweepWarning(frequencies: Float64Array): string | undefined {
  const last = frequencies.length - 1;
  if (frequencies.length < MIN.points) return undefined;
  const span = frequencies[last] - frequencies[0];
  let worst = 0;
  let changes = 0;
  for (let row = 1; row < last; row++) {
    const frequency = frequencies[row];
    const error = Math.abs(frequency - frequencies[0] - (span * row) / last);
    if (error > HARMLESS * span && error > Math.min(lastDigit(frequency), span / last))
      return undefined;
    worst = Math.max(worst, error);
    if (frequencies[row + 1] - frequency !== frequency - frequencies[row - 1]) changes++;
  }
  if (worst <= HARMLESS * span || changes < MIN.changes) return undefined;
  return `the frequencies look like those of an even sweep, rounded by up to ${formatSi(worst, "Hz", 2)} as a spreadsheet does; if so, the ripple's phase is wrong, so save them with all their digits`;
}

/** No single amplifier has this much gain, in dB. */
const MAX_GAIN_DB = 80;

/** So many values, spread over the sweep, show its usual size. */
const SAMPLE = 1000;

function middle(values: Float64Array): number {
  const stride = Math.ceil(values.length / SAMPLE);
  const length = Math.ceil(values.length / stride);
  return median(Float64Array.from({ length }, (_, index) => values[index * stride]));
}

/** Tout/G is of the order of Ta plus the source's own temperature, whatever the source. */
function checkGain({ gain, ta, file }: MatchedResult, sources: readonly Source[]): string[] {
  const [typical, noise] = [middle(gain), middle(ta)];
  const referred = sources.map((source) => middle(source.noise.power) / typical);
  const tooHigh =
    powerToDb(typical) > MAX_GAIN_DB || referred.every((kelvin) => kelvin < noise / 4);
  const tooLow = referred.every(
    (kelvin, index) => kelvin > 30 * (noise + sources[index].temperature),
  );
  if (!tooHigh && !tooLow) return [];
  const cause = tooHigh
    ? "which is too high for the noise readings and looks like a linear gain; give it in dB, or head it gain_linear"
    : "which is too low for the noise readings; check its sign and unit, and that they are in kelvin";
  return [atPlace(`the gain is about ${powerToDb(typical).toFixed(1)} dB, ${cause}`, { file })];
}

type Grid = Pick<OnePort, "frequencies" | "file">;

/** Names the files whose sweep is a power of 1000 away from that of most. */
function checkFrequencyUnits(grids: readonly Grid[]): string[] {
  const top = ({ frequencies }: Grid): number => frequencies[frequencies.length - 1];
  const usual = grids.toSorted((a, b) => top(a) - top(b))[grids.length >> 1];
  return grids.flatMap((grid) => {
    const thousands = Math.round(Math.abs(Math.log10(top(grid) / top(usual))) / 3 - 0.1);
    if (!(thousands >= 1 && thousands < Infinity)) return [];
    return atPlace(
      `covers ${describeRange(grid.frequencies)}, but ${usual.file} covers ${describeRange(usual.frequencies)}, about a factor of ${1000 ** thousands} apart; check the frequency unit of each`,
      { file: grid.file },
    );
  });
}

function checkRounding({ frequencies, file }: Grid): string[] {
  const cause = roundedSweepWarning(frequencies);
  return cause ? [atPlace(cause, { file })] : [];
}

function checkReadings({ noise: { frequencies, power, file } }: Source): string[] {
  const isVoid = (reading: number): boolean => reading <= 0;
  const count = power.filter(isVoid).length;
  if (count === 0) return [];
  const cause =
    2 * count > power.length
      ? "the readings are mostly zero or less, as if in dB; if so, head them power_dbm"
      : `${count} of the readings, from ${formatSi(frequencies[power.findIndex(isVoid)], "Hz")}, are zero or less; empty those cells if they are dropouts, but keep them if they are scatter`;
  return [atPlace(cause, { file })];
}

/** A calibration's ripple can lift a cable's power balance this far. */
const MAX_POWER_OUT = 1.05;

function checkPassive({ frequencies, s11, s21, file }: TwoPort): string[] {
  const row = frequencies.findIndex(
    (_, at) => abs2(complexAt(s11, at)) + abs2(complexAt(s21, at)) > MAX_POWER_OUT,
  );
  if (row < 0) return [];
  const cause = `gives out more power than it takes in at ${formatSi(frequencies[row], "Hz")}, but a part under through is passive; check its calibration`;
  return [atPlace(cause, { file })];
}

/** Warnings about files that read well but are probably not what was meant. */
export function plausibilityWarnings(measurement: Measurement): string[] {
  const { sParameters, matched, sources, powerOffset, receiver } = measurement;
  const parts = sources.flatMap(({ through = [] }) =>
    through.flatMap((part) => ("sParameters" in part ? [part.sParameters] : [])),
  );
  const networks = [sParameters, receiver?.reflection, ...sources.map((own) => own.reflection)];
  // An ideal load has no file.
  const reflections = [...new Set([...networks, ...parts])].filter(
    (network): network is OnePort => network?.file !== undefined,
  );
  const sweeps = [...sources.map(({ noise }) => noise), ...(matched ? [matched] : [])];
  const grids = [...reflections, ...sweeps];
  // Only then is Tout/G known without a model of the bench.
  const isDirect = !receiver && sources.every(({ through }) => !through?.length);
  return [
    ...reflections.flatMap(checkReflection),
    ...checkDirection(sParameters),
    ...[...new Set(parts)].flatMap(checkPassive),
    ...(matched && isDirect ? checkGain(matched, sources) : []),
    ...checkFrequencyUnits(grids),
    ...grids.flatMap(checkRounding),
    ...reflections.flatMap(checkRadians),
    ...(powerOffset ? [] : sources.flatMap(checkReadings)),
  ];
}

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
