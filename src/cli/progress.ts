import { SingleBar } from "cli-progress";

export interface Progress {
  /** `done` and `total` are in any one unit. */
  readonly update: (done: number, total: number) => void;
  /** Wipes the bar. Call it before anything else is printed. */
  readonly stop: () => void;
}

const STEPS = 1000;

/** A bar on standard error, drawn only where that is a terminal. */
export function startProgress(label: string): Progress {
  if (!process.stderr.isTTY) return { update: () => {}, stop: () => {} };
  const bar = new SingleBar({
    format: `${label} [{bar}] {percentage} %  {duration_formatted}`,
    stream: process.stderr,
    barsize: 30,
    clearOnComplete: true,
    // It is cut to the width instead, so that a killed run leaves the terminal's wrapping on.
    linewrap: true,
  });
  bar.start(STEPS, 0);
  return {
    update: (done, total) => bar.update(Math.floor((STEPS * done) / Math.max(total, 1))),
    stop: () => bar.stop(),
  };
}
