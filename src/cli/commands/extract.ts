import type { Argv } from "yargs";
import { CORRECT_LOSS, JSON_OUTPUT, METHOD, OUT, SET } from "../options.js";

export function addExtract(cli: Argv): Argv {
  return cli.command(
    "extract <measurement>",
    "Extract the noise waves from a real or simulated measurement",
    (command) =>
      command
        .positional("measurement", {
          type: "string",
          demandOption: true,
          describe: "A manifest, or the folder that holds measurement.yaml",
        })
        .options({
          method: METHOD,
          out: OUT,
          exclude: {
            type: "string",
            array: true,
            requiresArg: true,
            describe: "Leave out a band, such as 88MHz..108MHz (repeatable)",
          },
          "correct-loss": CORRECT_LOSS,
          source: {
            type: "string",
            requiresArg: true,
            describe: "envelope: the source to use, by name",
          },
          spans: { type: "number", requiresArg: true, describe: "fit: the number of spline spans" },
          smoothing: {
            type: "number",
            requiresArg: true,
            describe: "fit: the weight of the smoothing penalty",
          },
          model: {
            type: "string",
            requiresArg: true,
            describe: "A scenario whose amplifier is drawn beside the result",
          },
          set: { ...SET, implies: "model" },
          "fit-td": {
            type: "boolean",
            implies: "model",
            describe: "Find the drain temperature at which --model fits best",
          },
          json: JSON_OUTPUT,
        })
        .example("$0 extract data/measurement.yaml --out result", "The recommended method")
        .example("$0 extract data --model lna.yaml --fit-td", "Beside a model, with its td fitted"),
    async (args) => (await import("../actions/extract.js")).extract(args),
  );
}
