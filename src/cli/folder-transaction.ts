import { createHash } from "node:crypto";
import fs from "node:fs";
import { hostname } from "node:os";
import { dirname, join, resolve } from "node:path";
import { setImmediate as nextTurn, setTimeout as pause } from "node:timers/promises";
import type { FileText } from "../formats/files.js";
import { fileError } from "../node/file-reader.js";
import { cleaningUpOnSignal } from "./interrupts.js";
import { printWarning } from "./terminal.js";

const BUFFER_BYTES = 2 ** 20;
const LOCK = ".noisewave-lock";
/** The lock is held only while files are hashed and renamed, so an older one's holder was killed. */
const LOCK_LIFE_MS = 30_000;
/** A folder may be shared between a cluster's machines, each with its own process numbers. */
const HOST = createHash("sha256").update(hostname()).digest("hex").slice(0, 8);
const STAGING = new RegExp(`^\\.noisewave-${HOST}-(\\d+)-\\w{6}$`);

/** A file that is written, but not yet in its place. */
export interface StagedFile {
  readonly path: string;
  readonly sha256: string;
}

/** Gives the system's refusal as bad input at this path. */
export function atPath<T>(path: string, step: () => T): T {
  try {
    return step();
  } catch (error) {
    throw fileError(error, path);
  }
}

/** The text's bytes, in pieces. Each holds until the next is asked for. */
function* encoded(text: FileText): Generator<Uint8Array> {
  const [buffer, encoder] = [new Uint8Array(BUFFER_BYTES), new TextEncoder()];
  let length = 0;
  for (let chunk of typeof text === "string" ? [text] : text) {
    while (chunk !== "") {
      const { read, written } = encoder.encodeInto(chunk, buffer.subarray(length));
      length += written;
      chunk = chunk.slice(read);
      if (chunk === "") continue;
      yield buffer.subarray(0, length);
      length = 0;
    }
  }
  yield buffer.subarray(0, length);
}

function hasEnded(pid: number): boolean {
  try {
    return !process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === "ESRCH";
  }
}

/** For tidying that may fail, as the removal of a folder that is not empty does. */
export function ifPossible(step: () => void): void {
  try {
    step();
  } catch {
    // What it would have removed does no harm.
  }
}

const remove = (path: string): void =>
  fs.rmSync(path, { recursive: true, force: true, maxRetries: 3 });

/**
 * Changes to one folder that happen wholly or not at all. New files are written into a staging
 * folder, every change is a rename, and a failure or a signal takes the renames back in reverse.
 */
export class FolderTransaction {
  readonly #folder: string;
  readonly #moves: { from: string; to: string }[] = [];
  readonly #newFolders: string[] = [];
  /** The staging folder, and then the lock. */
  readonly #temporary: string[] = [];
  #names = 0;

  private constructor(folder: string) {
    this.#folder = folder;
  }

  static run<T>(folder: string, work: (transaction: FolderTransaction) => Promise<T>): Promise<T> {
    const transaction = new FolderTransaction(folder);
    const undo = (): void => transaction.#undo();
    return cleaningUpOnSignal(undo, async () => {
      try {
        transaction.#begin();
        const result = await work(transaction);
        // A signal that came during the renames is heard only between two turns of the event loop.
        await nextTurn();
        await nextTurn();
        transaction.#tidy();
        return result;
      } catch (error) {
        undo();
        throw error;
      }
    });
  }

  /** Writes the text aside. `target` is where it will go, for messages. */
  async stage(target: string, text: FileText): Promise<StagedFile> {
    const path = this.#stagingPath();
    const hash = createHash("sha256");
    for (const bytes of encoded(text)) {
      hash.update(bytes);
      atPath(target, () => fs.appendFileSync(path, bytes));
      await nextTurn();
    }
    return { path, sha256: hash.digest("hex") };
  }

  /** Waits until no other run is changing the folder, and keeps others out until the end. */
  async lock(): Promise<void> {
    const lock = join(this.#folder, LOCK);
    for (const asked = Date.now(); ; await pause(20)) {
      try {
        fs.mkdirSync(lock);
        this.#temporary.push(lock);
        return;
      } catch (error) {
        if ((error as NodeJS.ErrnoException).code !== "EEXIST")
          throw fileError(error, this.#folder);
      }
      const taken = fs.lstatSync(lock, { throwIfNoEntry: false })?.mtimeMs ?? Date.now();
      if (Date.now() - Math.min(taken, asked) > LOCK_LIFE_MS) atPath(lock, () => remove(lock));
    }
  }

  /** Nothing may be at `target`. */
  place({ path }: StagedFile, target: string): void {
    atPath(target, () => this.#move(path, target));
  }

  /** Nothing may be at `to`. */
  move(from: string, to: string): void {
    atPath(from, () => this.#move(from, to));
  }

  discard(path: string): void {
    this.move(path, this.#stagingPath());
  }

  #begin(): void {
    atPath(this.#folder, () => {
      this.#makeFolder(this.#folder);
      // A run that was killed outright leaves its staging folder, which never holds a user's file.
      for (const name of fs.readdirSync(this.#folder)) {
        const pid = STAGING.exec(name)?.[1];
        if (pid && hasEnded(Number(pid))) ifPossible(() => remove(join(this.#folder, name)));
      }
      this.#temporary.push(
        fs.mkdtempSync(join(this.#folder, `.noisewave-${HOST}-${process.pid}-`)),
      );
    });
  }

  #stagingPath(): string {
    return join(this.#temporary[0], String(this.#names++));
  }

  #makeFolder(folder: string): void {
    for (
      let path = resolve(folder);
      !fs.existsSync(path) && path !== dirname(path);
      path = dirname(path)
    ) {
      this.#newFolders.push(path);
    }
    fs.mkdirSync(folder, { recursive: true });
  }

  #move(from: string, to: string): void {
    this.#makeFolder(dirname(to));
    fs.renameSync(from, to);
    this.#moves.push({ from, to });
  }

  /** Removes the temporary folders, and those new ones that hold nothing. */
  #tidy(): void {
    for (const path of this.#temporary.splice(0)) ifPossible(() => remove(path));
    const innermostFirst = this.#newFolders.sort((a, b) => b.length - a.length);
    for (const folder of innermostFirst) ifPossible(() => fs.rmdirSync(folder));
  }

  #undo(): void {
    try {
      for (const { from, to } of this.#moves.toReversed())
        atPath(to, () => fs.renameSync(to, from));
    } catch (error) {
      const staging = this.#temporary.shift();
      printWarning(
        `${(error as Error).message}, so the folder could not be put back; the earlier results are in ${staging}`,
      );
    }
    this.#tidy();
  }
}
