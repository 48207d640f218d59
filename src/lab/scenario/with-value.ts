import { isCollection, isScalar } from "yaml";
import { applyOverride } from "../../formats/yaml/override.js";
import { parseYaml } from "../../formats/yaml/parse-yaml.js";
import { type Path, valueAt } from "./value-at.js";

/** A number with or without a unit, which needs no quotes anywhere in YAML. */
const QUANTITY = /^-?[\d.]+(e[+-]?\d+)? [\w%/]+$/;

/** A scenario's text with one key changed as `--set` changes it, and with its comments kept. */
export function withValue(saved: string, path: Path, value: unknown): string {
  const text = saved.replace(/^\uFEFF/, "").replace(/\r\n?/g, "\n");
  const { document, data } = parseYaml(text, "scenario");
  const node = document.getIn(path, true);
  const isPlain = typeof value === "number" || (typeof value === "string" && QUANTITY.test(value));
  if (isPlain && isScalar(node) && node.type === "PLAIN" && node.source && node.range) {
    return text.slice(0, node.range[0]) + value + text.slice(node.range[1]);
  }

  // Where the path is not written out, as behind an alias, the rest of it is written afresh.
  const gap = path.findIndex((_, last) => !isCollection(document.getIn(path.slice(0, last + 1))));
  const written = gap < 0 ? path : path.slice(0, gap + 1);
  const changed = valueAt(applyOverride(data, { key: path.join("."), value }), written);
  if (value === null && written.length === path.length) document.deleteIn(path);
  else document.setIn(written, changed);
  return document.toString({ lineWidth: 0 });
}
