import { InputError } from "../../errors.js";
import { MAX_DEPTH, parseYaml, TOO_DEEP } from "./parse-yaml.js";

/** One `--set KEY=VALUE`. */
export interface Override {
  readonly key: string;
  readonly value: unknown;
}

export function parseOverride(setting: string): Override {
  const split = setting.indexOf("=");
  if (split < 1) {
    throw new InputError(
      `--set "${setting}" is not KEY=VALUE; write, for example, --set "lines.0.length=120 mm"`,
    );
  }
  const key = setting.slice(0, split).trim();
  if (key.split(".").length > MAX_DEPTH)
    throw new InputError(`--set ${key.slice(0, 60)} ${TOO_DEEP}`);
  return { key, value: parseYaml(setting.slice(split + 1), `--set ${key}`).data };
}

/** A copy of `data` with the key set. A value of null removes the key, or the item from its list. */
export function applyOverride(data: unknown, { key, value }: Override): unknown {
  const steps = key.split(".");
  const set = (node: unknown, depth: number): unknown => {
    if (depth === steps.length) return value;
    const step = steps[depth];
    const parent = steps.slice(0, depth).join(".");
    const removes = value === null && depth === steps.length - 1;
    const isIndex = /^\d+$/.test(step);
    const container = node ?? (isIndex ? [] : {});
    if (Array.isArray(container)) {
      if (!isIndex || Number(step) > container.length) {
        throw new InputError(
          `--set ${key}: ${parent} is a list of ${container.length}, so a number from 0 to ${container.length} must follow it`,
        );
      }
      const index = Number(step);
      return container.toSpliced(index, 1, ...(removes ? [] : [set(container[index], depth + 1)]));
    }
    if (typeof container !== "object") {
      throw new InputError(`--set ${key}: ${parent} is a single value, so it has no key "${step}"`);
    }
    const entries = new Map(Object.entries(container));
    if (removes) entries.delete(step);
    else entries.set(step, set(entries.get(step), depth + 1));
    return Object.fromEntries(entries);
  };
  return set(data, 0);
}
