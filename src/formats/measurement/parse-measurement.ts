import { InputError, type Warn } from "../../errors.js";
import type { Measurement, Source } from "../../rf/measurement.js";
import { decodeText } from "../decode-text.js";
import type { NamedFile, ReadFile } from "../files.js";
import { type KeyPath, parseYamlDocument, type YamlDocument } from "../yaml/yaml-document.js";
import { likelySlips } from "./likely-slips.js";
import { type FileEntry, manifestSchema } from "./manifest-schema.js";
import { outgoingNoise } from "./outgoing-noise.js";
import { readMatched } from "./read-matched.js";
import { readReflection, readSParameters } from "./read-network.js";
import { type NoiseReadings, readNoise } from "./read-noise.js";
import type { TraceOptions } from "./traces.js";

export interface MeasurementOptions {
  /** What messages call the manifest. */
  readonly file?: string;
  readonly readFile: ReadFile;
  readonly warn?: Warn;
}

function requireOwnNames(names: readonly string[], document: YamlDocument): void {
  const repeated = names.findIndex((name, index) => names.indexOf(name) < index);
  if (repeated < 0) return;
  throw document.errorAt(
    ["sources", repeated, "name"],
    "is the name of an earlier source; give each source its own",
  );
}

function requireOneUnit(readings: readonly NoiseReadings[], hasMatched: boolean): void {
  const kind = hasMatched ? "kelvin" : readings[0].kind;
  const other = readings.find((reading) => reading.kind !== kind);
  if (!other) return;
  const cause = hasMatched
    ? "amplifier.matched needs them in kelvin; give tout_k, or leave that key out and use sources at two temperatures"
    : `those of ${readings[0].file} are in ${kind}; give every source the same unit`;
  throw new InputError(`the readings are in ${other.kind}, but ${cause}`, { file: other.file });
}

/** Sources that hold one array of frequencies share the work that depends on it alone. */
function firstAlike(grid: Float64Array, readings: readonly NoiseReadings[]): Float64Array {
  const isAlike = ({ frequencies }: NoiseReadings): boolean =>
    frequencies.length === grid.length && frequencies.every((value, at) => value === grid[at]);
  return readings.find(isAlike)?.frequencies ?? grid;
}

/** Reads a manifest, and the files that it names. */
export function parseMeasurement(text: string, options: MeasurementOptions): Measurement {
  const { file = "measurement", readFile, warn } = options;
  const document = parseYamlDocument(text, file);
  const { amplifier, sources: listed, powerOffset } = document.read(manifestSchema);
  requireOwnNames(
    listed.map(({ name }) => name),
    document,
  );

  const load = <T>(
    entry: FileEntry,
    path: KeyPath,
    read: (text: string, options: TraceOptions) => T,
  ): T => {
    let found: NamedFile;
    try {
      found = readFile(entry.file.replaceAll("\\", "/"));
    } catch (error) {
      throw error instanceof InputError
        ? document.errorAt(path, `cannot be read: ${error.message}`)
        : error;
    }
    return read(decodeText(found.bytes), { ...entry, file: found.name, warn });
  };

  const sParameters = load(amplifier.sParameters, ["amplifier", "s-parameters"], readSParameters);
  const matched =
    amplifier.matched && load(amplifier.matched, ["amplifier", "matched"], readMatched);
  const readings = listed.map(({ noise }, index) =>
    load(noise, ["sources", index, "noise"], readNoise),
  );
  requireOneUnit(readings, matched !== undefined);
  const sources = listed.map(({ name, temperature, reflection: entry }, index): Source => {
    const reflection = load(entry, ["sources", index, "reflection"], readReflection);
    const { kind: _, isAvailable, ...own } = readings[index];
    const trace = { ...own, frequencies: firstAlike(own.frequencies, readings) };
    const noise = isAvailable ? outgoingNoise(trace, sParameters, reflection, warn) : trace;
    return { name, temperature, reflection, noise };
  });

  const measurement = { sParameters, matched, sources, powerOffset };
  for (const slip of likelySlips(measurement)) warn?.(slip);
  return measurement;
}
