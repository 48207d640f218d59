import { readFileSync } from "node:fs";
import { parseScenario } from "../../src/formats/scenario/parse-scenario.js";
import { parseOverride } from "../../src/formats/yaml/yaml-document.js";

export const REFERENCE = "test/fixtures/reference.yaml";

/** The 4-20 GHz amplifier with one lossless 80 mm line on an ideal bench, changed as by `--set`. */
export function referenceScenario(...settings) {
  return parseScenario(readFileSync(REFERENCE, "utf8"), {
    file: "reference.yaml",
    overrides: settings.map(parseOverride),
  });
}
