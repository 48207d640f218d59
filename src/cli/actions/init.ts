import { existsSync } from "node:fs";
import { join } from "node:path";
import { InputError } from "../../errors.js";
import { decodeText } from "../../formats/decode-text.js";
import { jsonSchema } from "../../formats/json-schema.js";
import { suggest } from "../../formats/yaml/section.js";
import { packageFile, shippedScenarioNames, shippedScenarioPath } from "../../node/package.js";
import type { OutputArguments } from "../options.js";
import { printResult } from "../terminal.js";
import { Workspace } from "../workspace.js";

interface InitArguments extends OutputArguments {
  readonly kind: "scenario" | "measurement" | "manifest";
  readonly from?: string;
}

function templatePath(kind: "scenario" | "measurement", from?: string): string {
  if (from === undefined) return packageFile(`templates/${kind}.yaml`);
  if (kind !== "scenario")
    throw new InputError(
      "--from names a scenario, so it does not go with a manifest; leave it out",
    );
  const names = shippedScenarioNames();
  if (!names.includes(from))
    throw new InputError(
      `--from is "${from}", which is not a shipped scenario; ${suggest(from, names)}`,
    );
  return shippedScenarioPath(from);
}

export async function init(args: InitArguments): Promise<void> {
  const kind = args.kind === "scenario" ? "scenario" : "measurement";
  const [name, schemaName] = [`${kind}.yaml`, `${kind}.schema.json`];
  const file = join(args.out, name);
  if (existsSync(file))
    throw new InputError("is already there; move it away, or give another --out", { file });

  const workspace = new Workspace("init");
  const template = decodeText(workspace.read(templatePath(kind, args.from)).bytes);
  const files = new Map([
    [name, `# yaml-language-server: $schema=./${schemaName}\n${template}`],
    [schemaName, jsonSchema(kind)],
  ]);
  await workspace.write(args.out, files);
  printResult(args.json, { files: [...files.keys()] }, [
    `Wrote ${file}, and ${schemaName} for your editor's completion.`,
    `Edit it, then run: noisewave ${kind === "scenario" ? "run" : "extract"} ${file}`,
  ]);
}
