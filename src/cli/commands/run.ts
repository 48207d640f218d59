import type { Argv } from "yargs";
import { CORRECT_LOSS, JSON_OUTPUT, OUT, SCENARIO, SET } from "../options.js";

export function addRun(cli: Argv): Argv {
  return cli.command(
    "run <scenario>",
    "Simulate, extract by every method that applies, and compare with the truth",
    (command) =>
      command
        .positional("scenario", SCENARIO)
        .options({ out: OUT, set: SET, "correct-loss": CORRECT_LOSS, json: JSON_OUTPUT })
        .example(
          '$0 run paper --set "lines.1.length=120 mm"',
          "The paper's set-up with a longer line",
        ),
    async (args) => (await import("../actions/run.js")).run(args),
  );
}
