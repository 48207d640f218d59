import { spawn } from "node:child_process";
import { once } from "node:events";
import { onTestFinished } from "vitest";
import { BIN } from "./cli.js";

/** Runs `noisewave serve` on free ports until the current test ends. */
export async function startServer(...args) {
  const ports = ["--pna-port", "0", "--controller-port", "0"];
  const child = spawn(process.execPath, [BIN, "serve", ...args, ...ports, "--json"]);
  const closed = once(child, "close");
  onTestFinished(() => void child.kill());
  let [stdout, stderr] = ["", ""];
  child.stderr.on("data", (text) => {
    stderr += text;
  });
  await new Promise((resolve, reject) => {
    child.stdout.on("data", (text) => {
      stdout += text;
      if (stdout.endsWith("\n}\n")) resolve(undefined);
    });
    closed.then(() => reject(new Error(stderr)));
  });
  const interrupt = async () => {
    child.kill("SIGINT");
    const [status] = await closed;
    return { status, stderr };
  };
  return { ...JSON.parse(stdout), interrupt };
}
