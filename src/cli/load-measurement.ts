import { existsSync } from "node:fs";
import { join } from "node:path";
import type { Warn } from "../errors.js";
import { parseMeasurement } from "../formats/measurement/parse-measurement.js";
import type { Measurement } from "../rf/measurement.js";
import { readYaml } from "./read-yaml.js";
import type { Workspace } from "./workspace.js";

/** `path` is a manifest, or the folder that holds measurement.yaml. */
export function loadMeasurement(workspace: Workspace, path: string, warn: Warn): Measurement {
  const inFolder = join(path, "measurement.yaml");
  const file = existsSync(inFolder) ? inFolder : path;
  return parseMeasurement(readYaml(workspace, file, warn), {
    file,
    readFile: workspace.readerBeside(file),
    warn,
  });
}
