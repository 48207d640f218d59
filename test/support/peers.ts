import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { resolve } from "node:path";

/** Debian's packages install into the system's Python, which may not be first on PATH. */
export const PYTHON = process.env.PYTHON ?? "/usr/bin/python3";

export const shared = (...parts) => resolve("../shared", ...parts);

/** CI installs every peer, so a missing one is a fault there and a visible skip elsewhere. */
function present(found, what) {
  if (!found && process.env.REQUIRE_PEERS) throw new Error(`${what} is missing`);
  return found;
}

export const hasShared = () => present(existsSync(shared("reference")), "../shared");

export const hasProgram = (name) => present(!spawnSync(name, ["--version"]).error, name);

export const hasPythonModule = (name, env = process.env) =>
  present(spawnSync(PYTHON, ["-c", `import ${name}`], { env }).status === 0, `Python's ${name}`);

/** The environment in which Python finds what scripts/install-drivers.sh installs. */
export const WITH_DRIVERS = { ...process.env, PYTHONPATH: resolve("out/drivers") };
