import {
  type BigIntStats,
  closeSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  openSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { dirname, isAbsolute, join, relative, sep } from "node:path";
import { InputError, type Warn } from "../errors.js";
import type { NamedFile, StreamedFiles } from "../formats/files.js";
import { FileReader, fileError } from "../node/file-reader.js";
import type { Scenario } from "../virtual-instruments/types.js";
import { printWarning } from "./terminal.js";

/** In whole numbers, since a Windows file's index does not fit a double. */
const identity = ({ dev, ino }: BigIntStats): string => `${dev}:${ino}`;

function nearestExisting(path: string): string {
  return existsSync(path) ? path : nearestExisting(dirname(path));
}

/** One command's files. It remembers what was read, so that no input is overwritten. */
export class Workspace extends FileReader {
  readonly #inputs = new Set<string>();

  constructor(readonly command = "") {
    super();
  }

  override read(path: string): NamedFile {
    const file = super.read(path);
    this.#inputs.add(identity(statSync(path, { bigint: true })));
    return file;
  }

  override loadScenario(
    nameOrPath: string,
    settings?: readonly string[],
    warn: Warn = printWarning,
  ): Scenario {
    return super.loadScenario(nameOrPath, settings, warn);
  }

  /** Writes every file aside before it replaces any, so that a failure leaves earlier results whole. */
  write(
    folder: string,
    files: StreamedFiles,
    _options: { preserve?: (name: string) => boolean } = {},
  ): void {
    let staging: string | undefined;
    try {
      mkdirSync(folder, { recursive: true });
      for (const name of files.keys()) this.#checkTarget(folder, join(folder, name));
      const aside = mkdtempSync(join(folder, ".noisewave-"));
      staging = aside;
      const moves = [...files].map(([name, text], index) => {
        const [from, to] = [join(aside, String(index)), join(folder, name)];
        const descriptor = openSync(from, "w");
        try {
          for (const chunk of typeof text === "string" ? [text] : text)
            writeFileSync(descriptor, chunk);
        } finally {
          closeSync(descriptor);
        }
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
