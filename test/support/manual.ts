import { spawn } from "node:child_process";
import { once } from "node:events";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";
import { expect } from "vitest";
import { PYTHON } from "./peers.js";

export const pagesIn = (folder) =>
  readdirSync(folder)
    .filter((name) => name.endsWith(".md"))
    .map((name) => `${folder}/${name}`);

export const TUTORIALS = pagesIn("docs/tutorials");

/** A page's `sh` and `js` blocks, in its order. */
export const examplesOf = (page) =>
  [...readFileSync(page, "utf8").matchAll(/^```(sh|js)\n(.*?)^```/gms)].map(
    ([, language, text]) => ({ language, text }),
  );

/** Runs each as a reader would, in a project that has the package under node_modules. */
export async function runExamples(project, examples) {
  const PATH = [
    join(project, "node_modules", ".bin"),
    dirname(process.execPath),
    dirname(PYTHON),
    process.env.PATH,
  ].join(delimiter);
  for (const { language, text } of examples) {
    if (language === "js") writeFileSync(join(project, "example.mjs"), text);
    const [program, ...args] =
      language === "js" ? [process.execPath, "example.mjs"] : ["bash", "-ec", text];
    // In a group of its own, so that a server which a failed block leaves behind can be ended.
    const child = spawn(program, args, {
      cwd: project,
      env: { ...process.env, PATH },
      stdio: ["ignore", "ignore", "pipe"],
      detached: true,
    });
    let stderr = "";
    child.stderr.on("data", (chunk) => {
      stderr += chunk;
    });
    const [status] = await once(child, "exit");
    try {
      process.kill(-child.pid, "SIGKILL");
    } catch {
      // Nothing was left.
    }
    expect(status, `${text}\n${stderr}`).toBe(0);
  }
}
