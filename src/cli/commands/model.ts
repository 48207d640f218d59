import type { Argv } from "yargs";
import { JSON_OUTPUT, OUT, SCENARIO, SET } from "../options.js";

export function addModel(cli: Argv): Argv {
  return cli.command(
    "model <scenario>",
    "The amplifier alone: S-parameters, stability and noise waves",
    (command) =>
      command
        .positional("scenario", SCENARIO)
        .options({ out: OUT, set: SET, json: JSON_OUTPUT })
        .example("$0 model lna.yaml --out lna", "Write truth.csv and amplifier.s2p"),
    async (args) => (await import("../actions/model.js")).model(args),
  );
}
