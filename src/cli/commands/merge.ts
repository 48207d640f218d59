import type { Argv } from "yargs";
import { JSON_OUTPUT, OUT } from "../options.js";

export function addMerge(cli: Argv): Argv {
  return cli.command(
    "merge <shards..>",
    "Join a budget's shards into the result of the unsharded run",
    (command) =>
      command
        .positional("shards", {
          type: "string",
          array: true,
          demandOption: true,
          describe: "The folders that budget --shard wrote",
        })
        .options({ out: OUT, json: JSON_OUTPUT })
        .example("$0 merge shards/* --out result", "Join every shard under one folder"),
    async (args) => (await import("../actions/merge.js")).merge(args),
  );
}
