import type { Argv } from "yargs";
import { JSON_OUTPUT, OUT } from "../options.js";

export function addInit(cli: Argv): Argv {
  return cli.command(
    "init [kind]",
    "Write a commented scenario or manifest to start from",
    (command) =>
      command
        .positional("kind", {
          choices: ["scenario", "measurement", "manifest"],
          default: "scenario",
          describe: "A manifest, or measurement, lists your own files",
        } as const)
        .options({
          from: {
            type: "string",
            requiresArg: true,
            describe: "The shipped scenario to copy, in place of the short starter",
          },
          out: { ...OUT, default: "." },
          json: JSON_OUTPUT,
        })
        .example("$0 init --from paper", "Write scenario.yaml, as a copy of the paper's set-up")
        .example("$0 init measurement --out data", "Write data/measurement.yaml"),
    async (args) => (await import("../actions/init.js")).init(args),
  );
}
