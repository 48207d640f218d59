import { NoisewaveError } from "../../errors.js";
import { JOBS, type JobName, type Reply } from "./jobs.js";

const reply = (message: Reply<unknown>): void => postMessage(message);

addEventListener("message", async ({ data }: MessageEvent<{ job: JobName; input: never }>) => {
  try {
    for await (const result of JOBS[data.job](data.input, (fraction) => reply({ fraction }))) {
      reply({ result });
    }
  } catch (error) {
    const isMendable = error instanceof NoisewaveError;
    reply({ problem: isMendable ? error.message : `A fault in noisewave itself: ${error}` });
  }
  reply({ done: true });
});
