import type { Argv } from "yargs";
import { JSON_OUTPUT, OUT, SCENARIO, SET } from "../options.js";

export function addLab(cli: Argv): Argv {
  return cli.command(
    "lab [scenario]",
    "Write the interactive lab, as one page that works offline",
    (command) =>
      command
        .positional("scenario", { ...SCENARIO, demandOption: false, default: "paper" })
        .options({ out: OUT, set: SET, json: JSON_OUTPUT })
        .example("$0 lab my-lna.yaml", "Write out/lab.html, which opens with this scenario"),
    async (args) => (await import("../actions/lab.js")).lab(args),
  );
}
