import { InputError } from "../errors.js";
import { baseName } from "./file-finder.js";

export const isYaml = (path: string): boolean => /^[^.].*\.ya?ml$/i.test(baseName(path));

/** Among these paths, measurement.yaml, or else the only YAML file. */
export function findManifest(paths: readonly string[]): string {
  const named = paths.filter((path) => baseName(path) === "measurement.yaml");
  const candidates = named.length > 0 ? named : paths.filter(isYaml);
  if (candidates.length === 1) return candidates[0];
  throw new InputError(
    candidates.length === 0
      ? "measurement.yaml is missing; drop or choose it too. `noisewave init measurement` writes one to fill in"
      : `there are several manifests (${candidates.slice(0, 5).join(", ")}); give one measurement at a time`,
  );
}
