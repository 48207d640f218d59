import { type Document, isCollection, isMap, isNode, isScalar, visit } from "yaml";
import { applyOverride } from "../../formats/yaml/override.js";
import { parseYaml } from "../../formats/yaml/parse-yaml.js";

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
