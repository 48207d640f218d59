import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { fileError } from "../file-error.js";
import { printWarning } from "../terminal.js";

const INTERRUPTS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

function makeFolder(): string {
  try {
    return mkdtempSync(join(resolve(tmpdir()), "noisewave-"));
  } catch (error) {
    throw fileError(error, tmpdir());
  }
}

/** Lends a new folder, and then removes it. On Ctrl-C, `signal` aborts before the folder goes. */
export async function withScratchFolder<T>(
  use: (folder: string, signal: AbortSignal) => Promise<T>,
): Promise<T> {
  const folder = makeFolder();
  const controller = new AbortController();
  const release = (): void => {
    for (const name of INTERRUPTS) process.off(name, interrupt);
    try {
      rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
    } catch (error) {
      printWarning(`${fileError(error, folder).message}, so it was not removed`);
    }
  };
  const interrupt = (name: NodeJS.Signals): void => {
    controller.abort();
    release();
    process.kill(process.pid, name);
  };
  for (const name of INTERRUPTS) process.on(name, interrupt);
  try {
    return await use(folder, controller.signal);
  } finally {
    release();
  }
}
