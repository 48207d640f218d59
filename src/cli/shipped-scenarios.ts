import { readdirSync } from "node:fs";
import { packageFile } from "./package-file.js";

export function shippedScenarioNames(): string[] {
  return readdirSync(packageFile("scenarios"))
    .filter((file) => file.endsWith(".yaml"))
    .map((file) => file.slice(0, -".yaml".length))
    .sort();
}

export function shippedScenarioPath(name: string): string {
  return packageFile(`scenarios/${name}.yaml`);
}
