import { spawn } from "node:child_process";
import { once } from "node:events";
import { connect } from "node:net";
import { text } from "node:stream/consumers";
import { onTestFinished } from "vitest";
import { BIN } from "./cli.js";

export async function open({ host, port }) {
  const socket = connect(port, host).on("error", () => {});
  onTestFinished(() => void socket.destroy());
  await once(socket, "connect");
  return socket;
}

/** Writes, closes its own side, and reads all that comes back. */
export const exchange = async (address, messages) => text((await open(address)).end(messages));

/** Runs `noisewave serve` on free ports until the current test ends. */
export async function startServer(...args) {
  const ports = ["--pna-port", "0", "--controller-port", "0"];
  const child = spawn(process.execPath, [BIN, "serve", ...args, ...ports, "--json"]);
  const closed = once(child, "close");
  onTestFinished(() => void child.kill());
  let [stdout, stderr] = ["", ""];
  child.stderr.on("data", (chunk) => {
    stderr += chunk;
  });
  await new Promise((resolve, reject) => {
    child.stdout.on("data", (chunk) => {
      stdout += chunk;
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
