/** What ships with the package. */
import { readdirSync, statSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { InputError } from "../errors.js";

export function packageFile(path: string): string {
  return fileURLToPath(new URL(`../../${path}`, import.meta.url));
}

export function shippedScenarioNames(): string[] {
  return readdirSync(packageFile("scenarios"))
    .filter((file) => file.endsWith(".yaml"))
    .map((file) => file.slice(0, -".yaml".length))
    .sort();
}

export function shippedScenarioPath(name: string): string {
  return packageFile(`scenarios/${name}.yaml`);
}

/** The file that a command's SCENARIO stands for. A file of that name wins over a shipped scenario. */
export function scenarioPath(nameOrPath: string): string {
  if (
    !/^[\w-]{1,100}$/.test(nameOrPath) ||
    statSync(nameOrPath, { throwIfNoEntry: false })?.isFile()
  )
    return nameOrPath;
  const names = shippedScenarioNames();
  if (names.includes(nameOrPath)) return shippedScenarioPath(nameOrPath);
  throw new InputError(`is neither a file nor a shipped scenario (${names.join(", ")})`, {
    file: nameOrPath,
  });
}
