import type { Argv } from "yargs";

export function addBudget(cli: Argv): Argv {
  return cli;
}
