import {
  type BigIntStats,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { basename, dirname, isAbsolute, join, relative, sep } from "node:path";
import { InputError } from "../errors.js";
import type { NamedFile, OutputFiles, ReadFile } from "../formats/files.js";
import { LIMITS } from "../limits.js";
import { fileError } from "./file-error.js";

/** In whole numbers, since a Windows file's index does not fit a double. */
const identity = ({ dev, ino }: BigIntStats): string => `${dev}:${ino}`;

function nearestExisting(path: string): string {
  return existsSync(path) ? path : nearestExisting(dirname(path));
}

/** Why a path that was written on Windows may name no file here. */
function missingFileHint(path: string): string {
  if (/[\\/][a-z]:[\\/]|^[a-z]:\//i.test(path) && sep === "/") {
    return "; this system has no drive letters, so give the path relative to the file that names it";
  }
  const name = basename(path).toLowerCase();
  const others = existsSync(`${dirname(path)}${sep}`) ? readdirSync(dirname(path)) : [];
  const alike = others.find((other) => other.toLowerCase() === name && other !== basename(path));
  return alike ? `; letter case counts here, so did you mean "${alike}"?` : "";
}

/** One command's files. It remembers what was read, so that no input is overwritten. */
export class Workspace {
  readonly #inputs = new Set<string>();

  read(path: string): NamedFile {
    try {
      const stats = statSync(path, { bigint: true, throwIfNoEntry: false });
      if (!stats)
        throw new InputError(`there is no such file${missingFileHint(path)}`, { file: path });
      if (!stats.isFile())
        throw new InputError(`it is ${stats.isDirectory() ? "a folder, " : ""}not a file`, {
          file: path,
        });
      if (stats.size > LIMITS.fileBytes) {
        throw new InputError(`is over the limit of ${LIMITS.fileBytes / 2 ** 20} MB for one file`, {
          file: path,
        });
      }
      this.#inputs.add(identity(stats));
      return { name: path, bytes: readFileSync(path) };
    } catch (error) {
      throw fileError(error, path);
    }
  }

  /** Reads the paths that a scenario or manifest names. */
  readerBeside(namingFile: string): ReadFile {
    return (path) => this.read(isAbsolute(path) ? path : join(dirname(namingFile), path));
  }

  /** Writes every file aside before it replaces any, so that a failure leaves earlier results whole. */
  write(folder: string, files: OutputFiles): void {
    let staging: string | undefined;
    try {
      mkdirSync(folder, { recursive: true });
      for (const name of files.keys()) this.#checkTarget(folder, join(folder, name));
      const aside = mkdtempSync(join(folder, ".noisewave-"));
      staging = aside;
      const moves = [...files].map(([name, text], index) => {
        const [from, to] = [join(aside, String(index)), join(folder, name)];
        writeFileSync(from, text);
        mkdirSync(dirname(to), { recursive: true });
        return { from, to };
      });
      for (const { from, to } of moves) renameSync(from, to);
    } catch (error) {
      throw fileError(error, folder);
    } finally {
      if (staging) rmSync(staging, { recursive: true, force: true });
    }
  }

  #checkTarget(folder: string, file: string): void {
    const fromFolder = relative(realpathSync(folder), realpathSync(nearestExisting(dirname(file))));
    if (fromFolder.split(sep)[0] === ".." || isAbsolute(fromFolder)) {
      throw new InputError(`would land outside ${folder}`, { file });
    }
    const stats = statSync(file, { bigint: true, throwIfNoEntry: false });
    if (stats?.isDirectory())
      throw new InputError("is a folder, so it cannot be written; move it away", { file });
    if (stats && this.#inputs.has(identity(stats))) {
      throw new InputError(
        "is an input of this command, and would be overwritten; write somewhere else",
        { file },
      );
    }
  }
}
