import type { Argv } from "yargs";

export function addExtract(cli: Argv): Argv {
  return cli;
}
