import { atPlace } from "../../errors.js";
import { powerToDb } from "../../numeric/decibel.js";
import { formatSi } from "../../numeric/format-si.js";
import { median } from "../../numeric/median.js";
import type { MatchedResult, Measurement, Source } from "../../rf/measurement.js";
import type { OnePort } from "../../rf/network.js";
import { describeRange } from "../../rf/resample.js";
import { roundedSweepWarning } from "../rounded-sweep.js";
import { radianSlip, reflectionSlip, reversedSlip } from "./network-slips.js";

/** No single amplifier has this much gain, in dB. */
const LARGEST_GAIN_DB = 80;

/** So many values, spread over the sweep, show its usual size. */
const SAMPLE = 1000;

function middle(values: Float64Array): number {
  const stride = Math.ceil(values.length / SAMPLE);
  const length = Math.ceil(values.length / stride);
  return median(Float64Array.from({ length }, (_, index) => values[index * stride]));
}

/** Tout/G is of the order of Ta plus the source's own temperature, whatever the source. */
function gainSlip({ gain, ta, file }: MatchedResult, sources: readonly Source[]): string[] {
  const [typical, noise] = [middle(gain), middle(ta)];
  const referred = sources.map((source) => middle(source.noise.power) / typical);
  const tooHigh =
    powerToDb(typical) > LARGEST_GAIN_DB || referred.every((kelvin) => kelvin < noise / 4);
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
function unitSlips(grids: readonly Grid[]): string[] {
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

function roundingSlip({ frequencies, file }: Grid): string[] {
  const cause = roundedSweepWarning(frequencies);
  return cause ? [atPlace(cause, { file })] : [];
}

function readingSlip({ noise: { frequencies, power, unit, file } }: Source): string[] {
  // An analyzer shows a reading of zero or less as -200 dB.
  const isVoid = (reading: number): boolean => reading <= (unit === "kelvin" ? 1e-12 : 0);
  const count = power.filter(isVoid).length;
  if (count === 0) return [];
  const cause =
    2 * count > power.length
      ? "the readings are mostly zero or less, as if in dB; if so, head them power_dbm"
      : `${count} of the readings, from ${formatSi(frequencies[power.findIndex(isVoid)], "Hz")}, are zero or less; empty those cells if they are dropouts, but keep them if they are scatter`;
  return [atPlace(cause, { file })];
}

/** Warnings about files that read well but are probably not what was meant. */
export function likelySlips(measurement: Measurement): string[] {
  const { sParameters, matched, sources, powerOffset, receiver } = measurement;
  const isPlain = !receiver && sources.every(({ through }) => !through);
  const parts = sources.flatMap(({ through = [] }) =>
    through.flatMap((part) => ("sParameters" in part ? [part.sParameters] : [])),
  );
  const reflections = [
    sParameters,
    ...sources.map(({ reflection }) => reflection),
    ...parts,
  ].filter(({ file }) => file !== undefined);
  const grids = [
    ...reflections,
    ...sources.map(({ noise }) => noise),
    ...(matched ? [matched] : []),
  ];
  return [
    ...reflections.flatMap(reflectionSlip),
    ...reversedSlip(sParameters),
    ...(matched && isPlain ? gainSlip(matched, sources) : []),
    ...unitSlips(grids),
    ...grids.flatMap(roundingSlip),
    ...reflections.flatMap(radianSlip),
    ...(powerOffset ? [] : sources.flatMap(readingSlip)),
  ];
}
