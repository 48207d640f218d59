import type { Argv } from "yargs";

export function addLab(cli: Argv): Argv {
  return cli;
}
