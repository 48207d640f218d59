import { InputError, type Warn } from "../errors.js";

export const baseName = (path: string): string => path.slice(path.lastIndexOf("/") + 1);

function normalised(path: string): string {
  const steps: string[] = [];
  for (const step of path.split("/")) {
    if (step === ".." && steps.length > 0 && steps.at(-1) !== "..") steps.pop();
    else if (step !== ".") steps.push(step);
  }
  return steps.join("/");
}

/**
 * Finds files by path among those that a page was given. A browser hides the folder of a file that
 * is chosen by itself, so such a file stands for a path that ends in its name, but for one only.
 */
export function fileFinder<T>(
  files: ReadonlyMap<string, T>,
  remedy: string,
  warn: Warn,
): (path: string) => T {
  const byPath = new Map([...files].map(([path, file]) => [normalised(path), file]));
  const pathOf = new Map<string, string>();
  return (written) => {
    const path = normalised(written);
    const key = byPath.has(path) ? path : baseName(path);
    const found = byPath.get(key);
    if (found === undefined) throw new InputError(`is missing; ${remedy}`, { file: path });
    const earlier = pathOf.get(key);
    if (earlier !== undefined && earlier !== path) {
      throw new InputError(
        `cannot be told from ${earlier} by its name alone; give the whole folder, or rename one`,
        { file: path },
      );
    }
    if (earlier === undefined && key !== path) warn(`the file ${key} is taken to be ${path}`);
    pathOf.set(key, path);
    return found;
  };
}
