import type { JobInput, JobName, JobResult, Reply } from "../worker/jobs.js";

export interface JobListener<Result> {
  /** A result that is not current is that of an earlier request: a newer one is on its way. */
  readonly onResult: (result: Result, isCurrent: boolean) => void;
  /** Of the newest request only. */
  readonly onProblem: (message: string) => void;
  readonly onProgress?: (fraction: number) => void;
}

/** A new worker starts cold, so work that is no longer wanted gets this long to end by itself. */
const PATIENCE_MS = 2000;

/** Runs one kind of job in a worker. Of the requests that come meanwhile, only the last is run. */
export class JobRunner<Name extends JobName> {
  #worker?: Worker;
  #state: "idle" | "current" | "overtaken" | "cancelled" = "idle";
  #waiting?: JobInput<Name>;
  #patience?: ReturnType<typeof setTimeout>;

  constructor(
    private readonly scriptUrl: string,
    private readonly job: Name,
    private readonly listener: JobListener<JobResult<Name>>,
  ) {}

  request(input: JobInput<Name>): void {
    this.#waiting = input;
    if (this.#state === "idle") this.#next();
    else if (this.#state === "current") this.#giveUp("overtaken");
  }

  /** Nothing more is heard of any request so far. */
  cancel(): void {
    this.#waiting = undefined;
    if (this.#state !== "idle") this.#giveUp("cancelled");
  }

  /** Cancels, and frees the processor at once. */
  stop(): void {
    this.#waiting = undefined;
    if (this.#state !== "idle") this.#restart();
  }

  #giveUp(state: "overtaken" | "cancelled"): void {
    this.#state = state;
    this.#patience ??= setTimeout(() => this.#restart(), PATIENCE_MS);
  }

  #restart(): void {
    if (this.#worker) Object.assign(this.#worker, { onmessage: null, onerror: null }).terminate();
    this.#worker = undefined;
    this.#next();
  }

  #next(): void {
    clearTimeout(this.#patience);
    const input = this.#waiting;
    this.#patience = this.#waiting = undefined;
    this.#state = input === undefined ? "idle" : "current";
    if (input === undefined) return;
    this.#worker ??= this.#start();
    this.#worker.postMessage({ job: this.job, input });
  }

  #start(): Worker {
    const worker = new Worker(this.scriptUrl);
    worker.onmessage = ({ data }) => this.#receive(data);
    worker.onerror = ({ message }) => {
      this.#receive({ problem: `The computation stopped: ${message ?? "it could not start"}` });
      this.#restart();
    };
    return worker;
  }

  #receive(reply: Reply<JobResult<Name>>): void {
    const isCurrent = this.#state === "current";
    if ("done" in reply) this.#next();
    else if ("result" in reply) {
      if (this.#state !== "cancelled") this.listener.onResult(reply.result, isCurrent);
    } else if (isCurrent) {
      if ("problem" in reply) this.listener.onProblem(reply.problem);
      else this.listener.onProgress?.(reply.fraction);
    }
  }
}
