/** The rules for the folder under `--out`, which docs/output-folder.md gives as a table. */
import { createHash } from "node:crypto";
import fs from "node:fs";
import { dirname, isAbsolute, join, relative, sep } from "node:path";
import { InputError } from "../errors.js";
import type { StreamedFiles } from "../formats/files.js";
import {
  atPath,
  type FolderTransaction,
  ifPossible,
  type StagedFile,
} from "./folder-transaction.js";

/** Names each file that a command wrote into the folder. */
export const RECORD = ".noisewave.json";
/** What these write is the user's own from then on, so they keep no record and remove nothing. */
const UNRECORDED_COMMANDS = ["convert", "init"];
/** Every command writes these, and nothing reads them. */
const REPORT_FILE = /^report\.html$|\.svg$/;

type FolderRecord = Map<string, { readonly command: string; readonly sha256: string }>;

export interface Writer {
  readonly command: string;
  readonly isInput: (path: string) => boolean;
  /** Names the earlier files that must outlive this run: they stay, or go to the backup. */
  readonly preserve?: (name: string) => boolean;
}

/** Undefined where nothing is there, or a part of the path is no folder. */
export function statOf(
  path: string,
  stat: typeof fs.statSync = fs.lstatSync,
): fs.BigIntStats | undefined {
  try {
    return stat(path, { bigint: true });
  } catch {
    return undefined;
  }
}

/** `a/b/c` gives `a` and `a/b`. */
const parentsOf = (name: string): string[] =>
  [...name.matchAll(/\//g)].map(({ index }) => name.slice(0, index));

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

/** One run's changes to the folder. Files go by their names inside it, with forward slashes. */
export class OutputFolder {
  readonly #discarded: string[] = [];
  readonly #saved: string[] = [];
  readonly #warnings: string[] = [];
  #backup = "";

  constructor(
    private readonly folder: string,
    private readonly writer: Writer,
    private readonly transaction: FolderTransaction,
  ) {}

  /** Takes the command's earlier results away now, instead of when the new ones land. */
  hideEarlierResults(): void {
    const record: FolderRecord = readRecord(this.folder) ?? new Map();
    for (const name of this.#earlierResults(record, this.writer.command)) {
      this.#discardIfUnchanged(name, record.get(name)?.sha256);
    }
  }

  async land(batches: readonly (StreamedFiles | Promise<StreamedFiles>)[]): Promise<void> {
    const { folder, transaction, writer } = this;
    const staged = new Map<string, StagedFile>();
    for await (const files of batches) {
      for (const name of files.keys()) {
        const file = join(folder, name);
        if (!isInside(folder, file)) throw new InputError(`would land outside ${folder}`, { file });
        this.#refuseInput(file);
      }
      for (const [name, text] of files)
        staged.set(name, await transaction.stage(join(folder, name), text));
    }

    await transaction.lock();
    if (UNRECORDED_COMMANDS.includes(writer.command)) {
      for (const [name, file] of staged) this.#place(name, file, file.sha256);
      return;
    }
    const earlier = readRecord(folder);
    const record: FolderRecord = earlier ?? new Map();
    for (const name of this.#earlierResults(record, writer.command)) {
      this.#clear(name, record.get(name)?.sha256);
      record.delete(name);
    }
    this.#warnOfMixing(record, staged);
    for (const [name, file] of staged) {
      this.#place(name, file, writer.preserve?.(name) ? file.sha256 : record.get(name)?.sha256);
      record.set(name, { command: writer.command, sha256: file.sha256 });
    }
    const path = join(folder, RECORD);
    const file = await transaction.stage(path, formatRecord(record));
    if (earlier) transaction.discard(path);
    this.#place(RECORD, file);
  }

  /** Once the run has landed: removes the folders that it emptied, and gives its warnings. */
  finish(): string[] {
    const { folder } = this;
    for (const parent of this.#discarded.flatMap((name) => parentsOf(name).reverse())) {
      ifPossible(() => fs.rmdirSync(join(folder, parent)));
    }
    if (this.#saved.length === 0) return this.#warnings;
    const moved = `moved ${this.#saved.join(", ")} from ${folder} to ${this.#backup}`;
    return [`${moved}, to make room without losing anything`, ...this.#warnings];
  }

  #earlierResults(record: FolderRecord, command: string): string[] {
    const { isInput, preserve } = this.writer;
    return [...record.keys()].filter(
      (name) =>
        record.get(name)?.command === command &&
        !preserve?.(name) &&
        !isInput(join(this.folder, name)),
    );
  }

  /** As when `model` replaces the amplifier.s2p of a simulated measurement. */
  #warnOfMixing(record: FolderRecord, staged: ReadonlyMap<string, StagedFile>): void {
    for (const command of new Set([...record.values()].map((entry) => entry.command))) {
      const data = this.#earlierResults(record, command).filter((name) => !REPORT_FILE.test(name));
      const changed = data.filter(
        (name) => staged.has(name) && staged.get(name)?.sha256 !== record.get(name)?.sha256,
      );
      if (changed.length === 0 || data.every((name) => staged.has(name))) continue;
      this.#warnings.push(
        `replaced ${changed.join(", ")} of an earlier ${command} in ${this.folder}, whose other files are still there and may not match; give each job its own --out`,
      );
    }
  }

  /** `replaceable` is the hash of the one content that may be lost there. */
  #place(name: string, file: StagedFile, replaceable?: string): void {
    // A file or a link may stand where a folder is needed.
    for (const parent of parentsOf(name)) {
      if (!statOf(join(this.folder, parent))?.isDirectory()) this.#clear(parent);
    }
    this.#clear(name, replaceable);
    this.transaction.place(file, join(this.folder, name));
  }

  #clear(name: string, replaceable?: string): void {
    const path = join(this.folder, name);
    if (!statOf(path) || this.#discardIfUnchanged(name, replaceable)) return;
    this.#refuseInput(path);
    this.#backup ||= unusedBackup(this.folder);
    this.transaction.move(path, join(this.#backup, name));
    this.#saved.push(name);
  }

  #discardIfUnchanged(name: string, sha256?: string): boolean {
    const path = join(this.folder, name);
    if (!atPath(path, () => isReplaceable(path, sha256))) return false;
    this.transaction.discard(path);
    this.#discarded.push(name);
    return true;
  }

  #refuseInput(file: string): void {
    if (!this.writer.isInput(file)) return;
    const what = statOf(file, fs.statSync)?.isDirectory() ? "holds" : "is";
    throw new InputError(
      `${what} an input of this command, and would be overwritten; write somewhere else`,
      { file },
    );
  }
}
