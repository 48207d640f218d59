import type { Argv } from "yargs";

export function addRun(cli: Argv): Argv {
  return cli;
}
