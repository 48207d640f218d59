import { constants } from "node:os";
import { Piscina } from "piscina";
import type * as worker from "./worker.js";

type Tasks = Pick<typeof worker, "runTrials" | "runAllowance">;

/** Ctrl-C, and what a batch system sends at its time limit. */
const SIGNALS = ["SIGINT", "SIGTERM"] as const;

/** Worker threads, which a signal stops without ending the program. */
export class Pool {
  /** The signal that stopped it. */
  stoppedBy: (typeof SIGNALS)[number] | undefined;
  readonly #workers: Piscina;
  #closed: Promise<void> | undefined;

  constructor(readonly threads: number) {
    this.#workers = new Piscina({
      filename: new URL("worker.js", import.meta.url).href,
      minThreads: 1,
      maxThreads: threads,
      idleTimeout: Infinity,
      // A trial's garbage is small and short-lived, so the default would only hold memory.
      resourceLimits: { maxYoungGenerationSizeMb: 8 },
    });
    for (const signal of SIGNALS) process.on(signal, this.#stop);
  }

  /** As a shell reports a program that this signal ended. */
  get exitStatus(): number {
    return this.stoppedBy ? 128 + constants.signals[this.stoppedBy] : 0;
  }

  /** Gives undefined once the pool is stopped. */
  async run<Name extends keyof Tasks>(
    name: Name,
    task: Parameters<Tasks[Name]>[0],
  ): Promise<ReturnType<Tasks[Name]> | undefined> {
    try {
      return this.#closed ? undefined : await this.#workers.run(task, { name });
    } catch (error) {
      if (this.#closed) return undefined;
      throw error;
    }
  }

  /** Signals stay caught, since npm passes Ctrl-C on a second time, while the results are being written. */
  close(): Promise<void> {
    this.#closed ??= this.#workers.destroy();
    return this.#closed;
  }

  readonly #stop = (signal: (typeof SIGNALS)[number]): void => {
    if (!this.#closed) this.stoppedBy = signal;
    void this.close();
  };
}
