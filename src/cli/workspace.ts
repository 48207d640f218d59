import { createHash } from "node:crypto";
import fs from "node:fs";
import { dirname, isAbsolute, join, relative, resolve, sep } from "node:path";
import { InputError, type Warn } from "../errors.js";
import type { NamedFile, StreamedFiles } from "../formats/files.js";
import { FileReader, fileError } from "../node/file-reader.js";
import type { Scenario } from "../virtual-instruments/scenario.js";
import { FolderTransaction, ifPossible, type StagedFile } from "./folder-transaction.js";
import { printWarning } from "./terminal.js";

/** Names each file that a command wrote into the folder. */
export const RECORD = ".noisewave.json";
/** What these write is the user's own from then on, so they keep no record and remove nothing. */
const UNRECORDED_COMMANDS = ["convert", "init"];

type FolderRecord = Map<string, { readonly command: string; readonly sha256: string }>;

export interface WriteOptions {
  /** Names the earlier files that must outlive this run: they stay, or go to the backup. */
  readonly preserve?: (name: string) => boolean;
}

/** Undefined where nothing is there, or a part of the path is no folder. */
function statOf(path: string, stat: typeof fs.statSync = fs.lstatSync): fs.BigIntStats | undefined {
  try {
    return stat(path, { bigint: true });
  } catch {
    return undefined;
  }
}

/** In whole numbers, since a Windows file's index does not fit a double. */
const identity = (stats?: fs.BigIntStats): string => (stats ? `${stats.dev}:${stats.ino}` : "");

/** `a/b/c` gives `a`, `a/b` and `a/b/c`. */
const pathsDownTo = (name: string): string[] =>
  name.split("/").map((_, index, parts) => parts.slice(0, index + 1).join("/"));

function isInside(folder: string, path: string): boolean {
  const way = relative(folder, path);
  return way !== "" && way.split(sep)[0] !== ".." && !isAbsolute(way);
}

/** Whether this is a plain file with that content, and one that nobody has made read-only. */
function isReplaceable(path: string, sha256?: string): boolean {
  const stats = statOf(path);
  if (!sha256 || !stats?.isFile() || (stats.mode & 0o200n) === 0n || (stats.mode & 0o400n) === 0n)
    return false;
  const [hash, buffer, file] = [
    createHash("sha256"),
    Buffer.alloc(2 ** 16),
    fs.openSync(path, "r"),
  ];
  try {
    for (let size = 1; size > 0; hash.update(buffer.subarray(0, size)))
      size = fs.readSync(file, buffer);
  } finally {
    fs.closeSync(file);
  }
  return hash.digest("hex") === sha256;
}

/** Undefined where the folder has none that can be read. */
function readRecord(folder: string): FolderRecord | undefined {
  const path = join(folder, RECORD);
  try {
    if (!statOf(path)?.isFile()) return undefined;
    const { files } = JSON.parse(fs.readFileSync(path, "utf8"));
    const record: FolderRecord = new Map();
    for (const [name, entry] of Object.entries<{ command: string; sha256: string }>(files)) {
      const file = join(folder, name);
      // A record may have come with someone else's folder, so it cannot name what lies outside.
      if (
        !statOf(file) ||
        !isInside(fs.realpathSync(folder), join(fs.realpathSync(dirname(file)), "x"))
      )
        continue;
      record.set(name, { command: entry.command, sha256: entry.sha256 });
    }
    return record;
  } catch {
    return undefined;
  }
}

function formatRecord(record: FolderRecord): string {
  const files = Object.fromEntries([...record].sort(([a], [b]) => (a < b ? -1 : 1)));
  return `${JSON.stringify({ version: 1, files }, null, 2)}\n`;
}

function unusedBackup(folder: string, number = 1): string {
  const path = join(folder, `backup-${number}`);
  return statOf(path) ? unusedBackup(folder, number + 1) : path;
}

/** One command's files: what it reads, and the rules for the folder under `--out`. */
export class Workspace extends FileReader {
  /** Each file that was read, and each folder and link on the way to one. */
  readonly #inputs = new Set<string>();

  constructor(readonly command = "") {
    super();
  }

  override read(path: string): NamedFile {
    const file = super.read(path);
    for (let step of [resolve(path), fs.realpathSync(path)]) {
      for (; step !== dirname(step); step = dirname(step)) this.#inputs.add(identity(statOf(step)));
    }
    this.#inputs.delete("");
    return file;
  }

  override loadScenario(
    nameOrPath: string,
    settings?: readonly string[],
    warn: Warn = printWarning,
  ): Scenario {
    return super.loadScenario(nameOrPath, settings, warn);
  }

  /**
   * Makes these the command's files in the folder, wholly or not at all. Given a function, it
   * first takes the command's earlier files out of sight, and then calls that for the new ones.
   * Given no files, it only checks that the folder can be written, as is wise before long work.
   */
  async write(
    folder: string,
    files: StreamedFiles | (() => Promise<StreamedFiles>),
    { preserve }: WriteOptions = {},
  ): Promise<void> {
    const stale = (record: FolderRecord = new Map()): string[] =>
      [...record]
        .filter(
          ([name, { command }]) =>
            command === this.command && !preserve?.(name) && !this.#isInput(join(folder, name)),
        )
        .map(([name]) => name);
    const discarded: string[] = [];
    const saved: string[] = [];
    let backup = "";

    await FolderTransaction.run(folder, async (transaction) => {
      const discardIfUnchanged = (name: string, sha256?: string): boolean => {
        const path = join(folder, name);
        try {
          if (!isReplaceable(path, sha256)) return false;
        } catch (error) {
          throw fileError(error, path);
        }
        transaction.discard(path);
        discarded.push(name);
        return true;
      };
      const clear = (name: string, sha256?: string): void => {
        if (!statOf(join(folder, name)) || discardIfUnchanged(name, sha256)) return;
        this.#refuseInput(join(folder, name));
        backup ||= unusedBackup(folder);
        transaction.move(join(folder, name), join(backup, name));
        saved.push(name);
      };

      if (typeof files === "function") {
        const earlier = readRecord(folder);
        for (const name of stale(earlier)) discardIfUnchanged(name, earlier?.get(name)?.sha256);
      }
      const texts = typeof files === "function" ? await files() : files;
      if (texts.size === 0) return;
      for (const name of texts.keys()) {
        const file = join(folder, name);
        if (!isInside(folder, file)) throw new InputError(`would land outside ${folder}`, { file });
        this.#refuseInput(file);
      }
      const staged = new Map<string, StagedFile>();
      for (const [name, text] of texts)
        staged.set(name, await transaction.stage(join(folder, name), text));

      await transaction.lock();
      const keepsRecord = !UNRECORDED_COMMANDS.includes(this.command);
      const earlier = readRecord(folder);
      const record: FolderRecord = earlier ?? new Map();
      for (const name of keepsRecord ? stale(record) : []) {
        clear(name, record.get(name)?.sha256);
        record.delete(name);
      }
      for (const [name, file] of staged) {
        // A file or a link may stand where a folder is needed.
        for (const parent of pathsDownTo(name).slice(0, -1)) {
          if (!statOf(join(folder, parent))?.isDirectory()) clear(parent);
        }
        const known = preserve?.(name) ? undefined : record.get(name)?.sha256;
        clear(name, known ?? (keepsRecord && !record.has(name) ? undefined : file.sha256));
        transaction.place(file, join(folder, name));
        record.set(name, { command: this.command, sha256: file.sha256 });
      }
      if (!keepsRecord) return;
      const path = join(folder, RECORD);
      const file = await transaction.stage(path, formatRecord(record));
      if (earlier) transaction.discard(path);
      else clear(RECORD);
      transaction.place(file, path);
    });

    for (const name of discarded) {
      for (const parent of pathsDownTo(name).slice(0, -1).reverse())
        ifPossible(() => fs.rmdirSync(join(folder, parent)));
    }
    if (saved.length > 0) {
      printWarning(
        `moved ${saved.join(", ")} from ${folder} to ${backup}, to make room without losing anything`,
      );
    }
  }

  #isInput(path: string): boolean {
    return [statOf(path), statOf(path, fs.statSync)].some((stats) =>
      this.#inputs.has(identity(stats)),
    );
  }

  #refuseInput(file: string): void {
    if (!this.#isInput(file)) return;
    const what = statOf(file, fs.statSync)?.isDirectory() ? "holds" : "is";
    throw new InputError(
      `${what} an input of this command, and would be overwritten; write somewhere else`,
      { file },
    );
  }
}
