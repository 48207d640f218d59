import type { Argv } from "yargs";

export function addInit(cli: Argv): Argv {
  return cli;
}
