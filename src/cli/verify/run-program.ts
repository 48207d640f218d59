import { type ChildProcess, spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { InputError } from "../../errors.js";
import { formatSi } from "../../numeric/format-si.js";

/** Only so many of the last characters that a program prints are kept. */
const KEPT_CHARACTERS = 16_384;
/** A process that has left the group can hold the pipes open, so their end is not long awaited. */
const DRAIN_MS = 1000;

export interface ProgramRun {
  /** How it ended, unless that was with status 0. */
  readonly fault?: string;
  /** The end of its standard output and standard error, as they came. */
  readonly log: string;
}

export interface ProgramOptions {
  /** In seconds. */
  readonly timeout: number;
  /** Ends the program at once. */
  readonly signal: AbortSignal;
}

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

async function start([program, ...args]: readonly string[]): Promise<ChildProcess> {
  try {
    const child = spawn(program, args, {
      stdio: ["ignore", "pipe", "pipe"],
      detached: process.platform !== "win32",
    });
    await once(child, "spawn");
    return child;
  } catch (error) {
    throw cannotStart(program, error as NodeJS.ErrnoException);
  }
}

/** Runs a program without a shell, in the working folder, and leaves none of its group behind. */
export async function runProgram(
  words: readonly string[],
  { timeout, signal }: ProgramOptions,
): Promise<ProgramRun> {
  const child = await start(words);
  const pipes = [child.stdout, child.stderr];
  let log = "";
  for (const pipe of pipes) {
    pipe?.setEncoding("utf8").on("data", (text: string) => {
      log = (log + text).slice(-KEPT_CHARACTERS);
    });
  }
  const closed = once(child, "close");
  const end = (): void => endWithChildren(child);
  signal.addEventListener("abort", end);
  let timedOut = false;
  const deadline = setTimeout(() => {
    timedOut = true;
    end();
  }, 1000 * timeout);

  const [status, endedBy] = await once(child, "exit");
  clearTimeout(deadline);
  signal.removeEventListener("abort", end);
  end();
  const drain = setTimeout(() => {
    for (const pipe of pipes) pipe?.destroy();
  }, DRAIN_MS);
  await closed;
  clearTimeout(drain);

  if (timedOut) {
    return { log, fault: `the program timed out after ${formatSi(timeout, "s")} (--timeout)` };
  }
  if (endedBy) return { log, fault: `the program was ended by ${endedBy}` };
  return status === 0 ? { log } : { log, fault: `the program exited with status ${status}` };
}
