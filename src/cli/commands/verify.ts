import type { Argv } from "yargs";

export function addVerify(cli: Argv): Argv {
  return cli;
}
