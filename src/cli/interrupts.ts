const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

const cleanups: (() => void)[] = [];

function interrupt(signal: NodeJS.Signals): void {
  // A command that catches the signal itself, as `budget` does, is writing what it has and then ends.
  if (process.listenerCount(signal) > 1) return;
  for (const cleanup of cleanups.toReversed()) cleanup();
  for (const each of SIGNALS) process.off(each, interrupt);
  process.kill(process.pid, signal);
}

/** If a signal comes during `work`, `cleanup` runs and the program then ends by that signal. */
export async function cleaningUpOnSignal<T>(
  cleanup: () => void,
  work: () => Promise<T>,
): Promise<T> {
  if (cleanups.push(cleanup) === 1) for (const each of SIGNALS) process.on(each, interrupt);
  try {
    return await work();
  } finally {
    cleanups.splice(cleanups.indexOf(cleanup), 1);
    if (cleanups.length === 0) for (const each of SIGNALS) process.off(each, interrupt);
  }
}
