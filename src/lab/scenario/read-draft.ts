import { InputError } from "../../errors.js";
import type { ReadFile } from "../../formats/files.js";
import { parseScenario } from "../../formats/scenario/parse-scenario.js";
import { parseYaml } from "../../formats/yaml/parse-yaml.js";
import type { Scenario } from "../../virtual-instruments/types.js";
import { fileFinder } from "../file-finder.js";
import type { Preset } from "../types.js";

/** As much as can be made of a text that is being edited. */
export interface Draft {
  /** Absent where the text is not YAML. */
  readonly data?: unknown;
  /** Absent where there is a problem. */
  readonly scenario?: Scenario;
  readonly problem?: { readonly message: string; readonly line?: number };
  readonly warnings: readonly string[];
}

export function readDraft({ file, text, files }: Preset): Draft {
  const warnings: string[] = [];
  const warn = (warning: string): void => void warnings.push(warning);
  const find = fileFinder(new Map(files), "give it with “Add a Touchstone file”", warn);
  const readFile: ReadFile = (name) => ({ name, bytes: new TextEncoder().encode(find(name)) });
  let data: unknown;
  try {
    data = parseYaml(text, file).data;
    return { data, scenario: parseScenario(text, { file, readFile, warn }), warnings };
  } catch (error) {
    const line =
      error instanceof InputError && error.place.file === file ? error.place.line : undefined;
    return { data, problem: { message: (error as Error).message, line }, warnings };
  }
}
