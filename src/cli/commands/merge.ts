import type { Argv } from "yargs";

export function addMerge(cli: Argv): Argv {
  return cli;
}
