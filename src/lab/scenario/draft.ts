import { type Document, isCollection, isMap, isNode, isScalar, visit } from "yaml";
import { InputError } from "../../errors.js";
import type { OutputFiles, ReadFile } from "../../formats/files.js";
import { parseScenario } from "../../formats/scenario/parse-scenario.js";
import { parseYaml } from "../../formats/yaml/parse-yaml.js";
import { applyOverride } from "../../formats/yaml/yaml-document.js";
import type { Scenario } from "../../virtual-instruments/scenario.js";
import { baseName, findFiles, normalised } from "../held-files.js";
import type { ScenarioText } from "../types.js";

export type Path = readonly string[];

/** What plain data holds at a path, if anything. */
export function valueAt(data: unknown, path: Path): unknown {
  return path.reduce(
    (node, step) =>
      typeof node === "object" && node !== null && Object.hasOwn(node, step)
        ? (node as Record<string, unknown>)[step]
        : undefined,
    data,
  );
}

/** A number with its unit, which needs no quotes anywhere in YAML. */
const QUANTITY = /^-?[\d.]+(e[+-]?\d+)? [\w%/]+$/;

/** A scenario's text with one key changed as `--set` changes it, and with its comments kept. */
export function withValue(saved: string, path: Path, value: unknown): string {
  const text = saved.replace(/^\uFEFF/, "").replace(/\r\n?/g, "\n");
  const { document, data } = parseYaml(text, "scenario");
  const nodes = path.map((_, last) => document.getIn(path.slice(0, last + 1), true));
  const wasShared = writeOutAliases(document, nodes);
  const node = nodes.at(-1);
  const isPlain = typeof value === "number" || (typeof value === "string" && QUANTITY.test(value));
  if (
    isPlain &&
    !wasShared &&
    isScalar(node) &&
    node.source &&
    node.type === "PLAIN" &&
    node.range
  ) {
    return text.slice(0, node.range[0]) + value + text.slice(node.range[1]);
  }

  const changed = applyOverride(data, { key: path.join("."), value });
  const writeAfresh = (part: Path): void => document.setIn(part, valueAt(changed, part));
  const gap = nodes.slice(0, -1).findIndex((each) => !isCollection(each));
  if (gap >= 0) writeAfresh(path.slice(0, gap + 1));
  else if (value !== null) writeAfresh(path);
  else {
    document.deleteIn(path);
    const isMergedIn = isMap(nodes.at(-2)) && valueAt(document.toJS(), path) !== undefined;
    if (isMergedIn) writeAfresh(path.slice(0, -1));
  }
  return document.toString({ lineWidth: 0 });
}

/** Gives a copy to each alias that a change at the last of these nested nodes would alter. */
function writeOutAliases(document: Document, nodes: readonly unknown[]): boolean {
  const altered = new Set(nodes);
  const target = nodes.at(-1);
  if (isNode(target)) visit(target, (_, inner) => void altered.add(inner));
  let found = false;
  visit(document, {
    Alias(_, alias) {
      const source = alias.resolve(document);
      if (!source || !altered.has(source)) return undefined;
      found = true;
      const copy = document.createNode(source.toJS(document), { flow: true });
      return Object.assign(copy, { comment: alias.comment });
    },
  });
  return found;
}

/** As much as can be made of a text that is being edited. */
export interface Draft {
  /** Absent where the text is not YAML. */
  readonly data?: unknown;
  /** Absent where there is a problem. */
  readonly scenario?: Scenario;
  readonly problem?: { readonly message: string; readonly line?: number };
  readonly warnings: readonly string[];
  /** For each path that the text names, that of the held file which was read for it. */
  readonly used: ReadonlyMap<string, string>;
}

export function readDraft({ file, text, files }: ScenarioText): Draft {
  const warnings: string[] = [];
  const warn = (warning: string): void => void warnings.push(warning);
  const texts = new Map(files);
  const used = new Map<string, string>();
  const readFile: ReadFile = (name) => {
    const byPath = new Map(files.map(([path]) => [normalised(path), path]));
    const found = findFiles([...byPath.keys()], [...used.keys(), name]);
    const held = found.every((each) => each.found) ? byPath.get(found.at(-1)?.found ?? "") : "";
    if (!held) {
      const isAmbiguous = texts.has(baseName(name));
      const cause = isAmbiguous
        ? "has the name of another file, and the page cannot see folders; rename one"
        : "is missing; give it with “Add a Touchstone file”";
      throw new InputError(cause, { file: name });
    }
    used.set(name, held);
    return { name, bytes: new TextEncoder().encode(texts.get(held)) };
  };
  let data: unknown;
  try {
    data = parseYaml(text, file).data;
    return { data, scenario: parseScenario(text, { file, readFile, warn }), warnings, used };
  } catch (error) {
    const line =
      error instanceof InputError && error.place.file === file ? error.place.line : undefined;
    return { data, problem: { message: (error as Error).message, line }, warnings, used };
  }
}

/**
 * The results with scenario.yaml and the files that it names, so that the folder runs by itself.
 * Those go under inputs/, since their own paths may lead out of the folder or onto a result.
 */
export function withInputs(results: OutputFiles, source: ScenarioText): OutputFiles {
  const { data, used } = readDraft(source);
  const texts = new Map(source.files);
  const inputs = new Map<string, string>();
  let { text } = source;
  for (const [index, [written, held]] of [...used].entries()) {
    const name = baseName(written);
    const isTaken = [...inputs.keys()].some(
      (path) => baseName(path).toLowerCase() === name.toLowerCase(),
    );
    const path = isTaken ? `inputs/${index + 1}/${name}` : `inputs/${name}`;
    inputs.set(path, texts.get(held) ?? "");
    for (const key of keysNaming(written, data)) text = withValue(text, key, path);
  }
  return new Map([["scenario.yaml", text], ...inputs, ...results]);
}

function keysNaming(file: string, data: unknown): Path[] {
  if (typeof data === "string") return data.replaceAll("\\", "/") === file ? [[]] : [];
  return Object.entries(data ?? {}).flatMap(([key, inner]) =>
    key === "name" ? [] : keysNaming(file, inner).map((rest) => [key, ...rest]),
  );
}
