import type { Argv } from "yargs";

export function addServe(cli: Argv): Argv {
  return cli;
}
