import type { Argv } from "yargs";
import { CORRECT_LOSS, JSON_OUTPUT, METHOD, OUT, SCENARIO, SET } from "../options.js";

export function addBudget(cli: Argv): Argv {
  return cli.command(
    "budget <scenario>",
    "How wrong the result will be, and what to fix first, by Monte Carlo",
    (command) =>
      command
        .positional("scenario", SCENARIO)
        .options({
          method: METHOD,
          trials: {
            type: "number",
            default: 1000,
            requiresArg: true,
            describe: "The number of trials",
          },
          breakdown: {
            type: "boolean",
            default: true,
            describe: "Find what each error contributes; --no-breakdown leaves that out",
          },
          source: {
            type: "string",
            requiresArg: true,
            describe: 'Budget Te on this source too: an .s1p, "20+35j ohm" or a magnitude',
          },
          sweep: {
            type: "string",
            array: true,
            requiresArg: true,
            describe: "Vary a key: KEY=FROM..TO:POINTS or KEY=A,B,C (once or twice)",
          },
          allow: {
            type: "string",
            array: true,
            requiresArg: true,
            describe:
              "Find how large each error may be for a target such as tb=5% or tmin=0.1K (repeatable)",
          },
          threads: { type: "number", requiresArg: true, describe: "By default, one for each core" },
          shard: {
            type: "string",
            requiresArg: true,
            describe: "I/N runs part I of N, counted from 1, for merge to join",
          },
          "correct-loss": CORRECT_LOSS,
          out: OUT,
          set: SET,
          json: JSON_OUTPUT,
        })
        .example("$0 budget paper --method envelope", "What limits the paper's method")
        .example(
          '$0 budget paper --sweep "lines.0.length=40..200 mm:9"',
          "The error against a line's length",
        )
        .example("$0 budget gain-drift --allow tb=5%", "The drift that keeps Tb within 5 %"),
    async (args) => (await import("../actions/budget.js")).budget(args),
  );
}
