/** Runs a user's extractor, without a shell, on one measurement at a time. */
import { type ChildProcess, spawnSync } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, mkdtempSync, rmSync, statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
// Windows starts a .cmd or .bat file only through cmd.exe, and this keeps each argument text there.
import spawn from "cross-spawn";
import { InputError, type Warn } from "../../errors.js";
import { decodeText } from "../../formats/decode-text.js";
import { measurementFiles } from "../../formats/measurement/measurement-files.js";
import { ANSWER_FILE, parseAnswer } from "../../formats/verify-files.js";
import { FileReader, fileError } from "../../node/file-reader.js";
import { formatSi } from "../../numeric/format-si.js";
import type { Measurement } from "../../rf/measurement.js";
import type { Attempt, Subject } from "../../study/verify/types.js";
import { cleaningUpOnSignal } from "../interrupts.js";
import { printWarning } from "../terminal.js";
import { fillPaths, splitCommand } from "./command-words.js";

/** Only so many of the last characters that a program prints are kept. */
const KEPT_CHARACTERS = 16_384;
/** A process that has left the group can hold the pipes open, so their end is not long awaited. */
const DRAIN_MS = 1000;
/** A result may take so many bytes, and so many more for each row. */
const MAX_BYTES = { base: 2 ** 16, perRow: 2 ** 11 };

/** The program leads a process group of its own, so this reaches its children and nothing else. */
function endWithChildren({ pid, exitCode }: ChildProcess): void {
  if (pid === undefined) return;
  try {
    if (process.platform !== "win32") process.kill(-pid, "SIGKILL");
    else if (exitCode === null) spawnSync("taskkill", ["/pid", String(pid), "/t", "/f"]);
  } catch {
    // The group has ended by itself.
  }
}

function cannotStart(program: string, { code, message }: NodeJS.ErrnoException): InputError {
  const causes: Readonly<Record<string, string>> = {
    ENOENT: "there is no such program; check its name, or give its path",
    EACCES: "it is not executable; put its interpreter first, as in python3 mine.py",
  };
  return new InputError(`--command cannot start "${program}": ${causes[code ?? ""] ?? message}`);
}

/** Gives the end of what it printed, and how it ended unless that was with status 0. */
async function runProgram(
  [program, ...args]: readonly string[],
  timeout: number,
): Promise<{ log: string; fault?: string }> {
  const child = spawn(program, args, {
    stdio: ["ignore", "pipe", "pipe"],
    detached: process.platform !== "win32",
  });
  const pipes = [child.stdout, child.stderr];
  let log = "";
  for (const pipe of pipes) {
    pipe?.setEncoding("utf8").on("data", (text: string) => {
      log = (log + text).slice(-KEPT_CHARACTERS);
    });
  }
  const closed = new Promise((done) => child.on("close", done));
  const end = (): void => endWithChildren(child);
  let timedOut = false;
  const deadline = setTimeout(() => {
    timedOut = true;
    end();
  }, 1000 * timeout);

  const [status, endedBy] = await cleaningUpOnSignal(end, () => once(child, "exit")).finally(() =>
    clearTimeout(deadline),
  );
  end();
  const drain = setTimeout(() => {
    for (const pipe of pipes) pipe?.destroy();
  }, DRAIN_MS);
  await closed;
  clearTimeout(drain);

  if (timedOut)
    return { log, fault: `the program timed out after ${formatSi(timeout, "s")} (--timeout)` };
  if (endedBy) return { log, fault: `the program was ended by ${endedBy}` };
  return status === 0 ? { log } : { log, fault: `the program exited with status ${status}` };
}

function readResult(folder: string, rows: number): Attempt {
  const path = join(folder, ANSWER_FILE);
  const warnings: string[] = [];
  let table: string | undefined;
  try {
    const size = statSync(path, { throwIfNoEntry: false })?.size;
    if (size === undefined) return { fault: `the program wrote no ${ANSWER_FILE} into {out}` };
    if (size > MAX_BYTES.base + rows * MAX_BYTES.perRow) {
      return { fault: `${ANSWER_FILE} has ${size} bytes, far too many for ${rows} rows` };
    }
    table = decodeText(new FileReader().read(path).bytes);
    return { table, warnings, answer: parseAnswer(table, (warning) => warnings.push(warning)) };
  } catch (error) {
    return {
      table,
      warnings,
      fault: fileError(error, ANSWER_FILE).message.replace(path, ANSWER_FILE),
    };
  }
}

async function attemptIn(
  scratch: string,
  words: readonly string[],
  measurement: Measurement,
  timeout: number,
): Promise<Attempt> {
  const [given, out] = [join(scratch, "measurement"), join(scratch, "out")];
  const files = measurementFiles(measurement);
  try {
    for (const folder of [given, out]) mkdirSync(folder);
    for (const [name, text] of files) writeFileSync(join(given, name), text);
  } catch (error) {
    throw fileError(error, scratch);
  }
  const filled = fillPaths(words, { measurement: join(given, "measurement.yaml"), out });
  const { fault, log } = await runProgram(filled, timeout).catch((error) => {
    throw cannotStart(words[0], error);
  });
  const result = readResult(out, measurement.sources[0].noise.frequencies.length);
  if (!fault) return { ...result, log };
  const lastLine = log.trimEnd().split("\n").at(-1)?.trim().slice(-200);
  return {
    fault: lastLine ? `${fault}; it last printed: ${lastLine}` : fault,
    log,
    table: result.table,
  };
}

async function withScratchFolder<T>(use: (folder: string) => Promise<T>): Promise<T> {
  let folder: string;
  try {
    folder = mkdtempSync(join(resolve(tmpdir()), "noisewave-"));
  } catch (error) {
    throw fileError(error, tmpdir());
  }
  const remove = (): void => {
    try {
      rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
    } catch (error) {
      printWarning(`${fileError(error, folder).message}, so it was not removed`);
    }
  };
  return cleaningUpOnSignal(remove, () => use(folder)).finally(remove);
}

/** It gets a new folder each time, with no truth in it. `timeout` is in seconds. */
export function outsideProgram(command: string, timeout: number, warn: Warn): Subject {
  const words = splitCommand(command);
  for (const placeholder of ["{measurement}", "{out}"]) {
    if (!command.includes(placeholder))
      warn(`--command has no ${placeholder}, so the program is not told that path`);
  }
  return {
    name: command,
    attempt: (measurement) =>
      withScratchFolder((scratch) => attemptIn(scratch, words, measurement, timeout)),
  };
}
