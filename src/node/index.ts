/** The entry `noisewave/node`: what needs a file system. */
import type { Warn } from "../errors.js";
import type { ReadFile } from "../formats/files.js";
import type { Measurement } from "../rf/measurement.js";
import type { Scenario } from "../virtual-instruments/scenario.js";
import { FileReader } from "./file-reader.js";

export interface LoadOptions {
  /** Receives what is doubtful about the files. By default it becomes a process warning. */
  readonly warn?: Warn;
}

export interface LoadScenarioOptions extends LoadOptions {
  /** KEY=VALUE, as `--set` takes them. */
  readonly set?: readonly string[];
}

const emitWarning: Warn = (message) => process.emitWarning(message, "NoisewaveWarning");

/** A scenario's file with the files that it names, or a shipped scenario by its name. */
export function loadScenario(path: string, options: LoadScenarioOptions = {}): Scenario {
  return new FileReader().loadScenario(path, options.set, options.warn ?? emitWarning);
}

/** A manifest with the files that it names, or the folder that holds measurement.yaml. */
export function loadMeasurement(path: string, options: LoadOptions = {}): Measurement {
  return new FileReader().loadMeasurement(path, options.warn ?? emitWarning);
}

/** For `parseScenario` and `parseMeasurement`: reads the files that the file at this path names. */
export function readerBeside(path: string): ReadFile {
  return new FileReader().readerBeside(path);
}
