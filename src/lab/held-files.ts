/**
 * The files that the page holds of one measurement, and what giving it more does to them.
 *
 * A browser tells no more of a path than the chosen folder's name and what lies below it, and of a
 * file that is chosen by itself only the name. So a held file stands for a path that ends in its own.
 */
import { attempt, InputError } from "../errors.js";
import { countOf } from "../report/format-number.js";

export interface Held<F> {
  readonly files: ReadonlyMap<string, F>;
  /** The path of the one that is the manifest. */
  readonly manifest?: string;
}

export type Given<F> = readonly (readonly [path: string, file: F])[];

export interface Change<F> {
  readonly held: Held<F>;
  /** What happened, for the user. */
  readonly notice: string;
  /** Where files began a new measurement: the other thing that may have been meant. */
  readonly merged?: Held<F>;
}

/** A file that a manifest or scenario names. */
export interface Wanted {
  readonly written: string;
  /** Where it belongs among the held files. */
  readonly path: string;
  /** The path of the held file that stands for it. */
  readonly found?: string;
}

export const baseName = (path: string): string => path.slice(path.lastIndexOf("/") + 1);
export const folderOf = (path: string): string => path.slice(0, path.lastIndexOf("/") + 1);
export const isYaml = (path: string): boolean => /^[^.].*\.ya?ml$/i.test(baseName(path));
const endsIn = (path: string, tail: string): boolean => `/${path}`.endsWith(`/${tail}`);

export function normalised(path: string): string {
  const steps: string[] = [];
  for (const step of path.split(/\/+/)) {
    if (step === ".." && steps.length > 0 && steps.at(-1) !== "..") steps.pop();
    else if (step !== ".") steps.push(step);
  }
  return steps.join("/");
}

/** Finds the files that are named from `folder`. No held file stands for two different paths. */
export function findFiles(
  paths: readonly string[],
  named: readonly string[],
  folder = "",
): Wanted[] {
  const guesses = named.map((written) => {
    const path = normalised(folder + written);
    const tails = paths.filter((each) => endsIn(path, each));
    return { written, path, found: tails.sort((a, b) => b.length - a.length).at(0) };
  });
  return guesses.map((guess) => {
    const { path, found } = guess;
    const isContested = guesses.some((other) => other.found === found && other.path !== path);
    return isContested && found !== path ? { ...guess, found: undefined } : guess;
  });
}

/** `named` are the paths as the held manifest writes them, or none where it cannot be read. */
export function wantedFiles<F>({ files, manifest }: Held<F>, named: readonly string[]): Wanted[] {
  return findFiles([...files.keys()], named, folderOf(manifest ?? ""));
}

/** The topmost measurement.yaml, or else the topmost YAML file, if it has no rival. */
function manifestAmong(paths: readonly string[]): string | undefined {
  const usual = paths.filter((path) => baseName(path) === "measurement.yaml");
  const candidates = usual.length > 0 ? usual : paths.filter(isYaml);
  const depth = (path: string): number => path.split("/").length;
  const top = candidates.reduce((least, path) => Math.min(least, depth(path)), Infinity);
  const topmost = candidates.filter((path) => depth(path) === top);
  return topmost.length === 1 ? topmost[0] : undefined;
}

export function withFile<F>(held: Held<F>, path: string, file: F): Held<F> {
  return { ...held, files: new Map([...held.files, [path, file]]) };
}

export function withoutFile<F>({ files, manifest }: Held<F>, path?: string): Held<F> {
  return {
    files: new Map([...files].filter(([each]) => each !== path)),
    manifest: manifest === path ? undefined : manifest,
  };
}

/**
 * A folder, or a manifest with its files, is another measurement, and takes the place of all that
 * is held. Other files, a manifest alone, and a folder that the manifest names, join this one.
 */
export function give<F>(held: Held<F>, named: readonly string[], given: Given<F>): Change<F> {
  const paths = given.map(([path]) => path);
  const isLoose = !paths.some((path) => path.includes("/"));
  const hasYaml = paths.some(isYaml);
  const count = countOf(paths.length, "file");
  const anew = { files: new Map(given), manifest: manifestAmong(paths) };
  if (held.files.size === 0) return { held: anew, notice: `Took ${count}.` };

  const wanted = wantedFiles(held, named);
  const replacement = {
    held: anew,
    notice: `Took ${count} as a new measurement, and let go of the ${held.files.size} from before.`,
  };
  if (isLoose && hasYaml && paths.length > 1) {
    const merged = attempt(() => withLooseFiles(held, wanted, given));
    return merged instanceof Error ? replacement : { ...replacement, merged };
  }
  if (hasYaml && !isLoose) return replacement;
  const joined = (isLoose ? withLooseFiles : withNamedFolders)(held, wanted, given);
  if (!joined) return replacement;
  const kept = joined.files.size - paths.length;
  const how = kept < held.files.size ? ` in place of ${held.files.size - kept}` : "";
  const isNamed = (name: string): boolean =>
    isYaml(name) || wanted.some(({ path }) => baseName(path) === name);
  const unnamed = isLoose && named.length > 0 ? paths.filter((name) => !isNamed(name)) : [];
  const unused =
    unnamed.length > 0
      ? ` Not used, since the manifest has no such name: ${unnamed.slice(0, 5).join(", ")}. To put a file in another's place, press Replace in that row.`
      : "";
  return { held: joined, notice: `Took ${count}${how}, and kept ${kept} from before.${unused}` };
}

/** Each takes the place of the file of its name, and a manifest that of the manifest. */
function withLooseFiles<F>(held: Held<F>, wanted: readonly Wanted[], given: Given<F>): Held<F> {
  const manifest = manifestAmong(given.map(([name]) => name));
  const heldPlaces = [...held.files.keys()].map((path) => ({ path, found: path }));
  let result = held;
  for (const [name, file] of given) {
    if (name === manifest) {
      const path = homeFolder(held) + name;
      result = { ...withFile(withoutFile(result, held.manifest), path, file), manifest: path };
      continue;
    }
    const hasName = ({ path }: { path: string }): boolean => baseName(path) === name;
    const places = wanted.some(hasName) ? wanted.filter(hasName) : heldPlaces.filter(hasName);
    const other = places.find(({ path }) => path !== places[0].path);
    if (other) {
      throw new InputError(
        `${name} could be ${places[0].path} or ${other.path}, so nothing was taken; give it with the button in its row`,
      );
    }
    result = withFile(withoutFile(result, places.at(0)?.found), places.at(0)?.path ?? name, file);
  }
  return result;
}

/** Where a manifest that is given by itself belongs. */
function homeFolder<F>({ files, manifest }: Held<F>): string {
  if (manifest !== undefined) return folderOf(manifest);
  const inFolder = [...files.keys()].find((path) => path.includes("/")) ?? "";
  return inFolder.slice(0, inFolder.indexOf("/") + 1);
}

/** Each folder takes the place of the one of its name, whole, if the manifest names them all. */
function withNamedFolders<F>(
  held: Held<F>,
  wanted: readonly Wanted[],
  given: Given<F>,
): Held<F> | undefined {
  const files = new Map(held.files);
  for (const top of new Set(given.map(([path]) => path.split("/")[0]))) {
    const own = given.filter(([path]) => path.split("/")[0] === top);
    const [parent] = wanted.flatMap(({ written, path }) =>
      own.flatMap(([tail]) =>
        endsIn(normalised(written), tail) ? path.slice(0, -tail.length) : [],
      ),
    );
    if (parent === undefined) return undefined;
    const isInside = (path: string): boolean => `${path}/`.startsWith(`${parent}${top}/`);
    for (const { path, found } of wanted) if (found && isInside(path)) files.delete(found);
    for (const path of files.keys()) if (isInside(path)) files.delete(path);
    for (const [path, file] of own) files.set(parent + path, file);
  }
  return { files, manifest: files.has(held.manifest ?? "") ? held.manifest : undefined };
}
