import type { Argv } from "yargs";

export function addModel(cli: Argv): Argv {
  return cli;
}
