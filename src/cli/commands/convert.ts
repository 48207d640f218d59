import type { Argv } from "yargs";

export function addConvert(cli: Argv): Argv {
  return cli;
}
