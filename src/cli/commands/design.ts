import type { Argv } from "yargs";

export function addDesign(cli: Argv): Argv {
  return cli;
}
