import { readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { decodeText } from "../../formats/decode-text.js";
import { parseScenario } from "../../formats/scenario/parse-scenario.js";
import { parseOverride } from "../../formats/yaml/override.js";
import { labHtml } from "../../lab/lab-html.js";
import { withValue } from "../../lab/scenario/with-value.js";
import type { LabBundle, Preset } from "../../lab/types.js";
import { scenarioPath } from "../load-scenario.js";
import type { ScenarioArguments } from "../options.js";
import { packageFile } from "../package-file.js";
import { shippedScenarioNames, shippedScenarioPath } from "../shipped-scenarios.js";
import { printResult, printWarning } from "../terminal.js";
import { Workspace } from "../workspace.js";

/** A scenario with the files that it names, and with `--set` written into its text. */
function loadPreset(workspace: Workspace, file: string, settings: readonly string[] = []): Preset {
  const written = decodeText(workspace.read(file).bytes);
  const overrides = settings.map(parseOverride);
  const readBeside = workspace.readerBeside(file);
  const files: [string, string][] = [];
  parseScenario(written, {
    file,
    overrides,
    warn: printWarning,
    readFile: (path) => {
      const found = readBeside(path);
      files.push([path, decodeText(found.bytes)]);
      return found;
    },
  });
  const text = overrides.reduce(
    (sofar, { key, value }) => withValue(sofar, key.split("."), value),
    written,
  );
  const label = settings.length > 0 ? `${basename(file)}, with --set` : basename(file);
  return { label, file: basename(file), text, files };
}

export function lab(args: ScenarioArguments): void {
  const workspace = new Workspace();
  const opening = loadPreset(workspace, scenarioPath(args.scenario), args.set);
  const shipped = shippedScenarioNames().map((label) => ({
    ...loadPreset(workspace, shippedScenarioPath(label)),
    label,
  }));
  const isOpening = ({ text }: Preset): boolean => text === opening.text;
  const presets = [
    shipped.find(isOpening) ?? opening,
    ...shipped.filter((each) => !isOpening(each)),
  ];
  const bundle: LabBundle = JSON.parse(readFileSync(packageFile("dist/lab/bundle.json"), "utf8"));
  workspace.write(args.out, new Map([["lab.html", labHtml(bundle, presets)]]));

  const embedded = opening.files.map(([path]) => path);
  printResult(args.json, { embedded_files: embedded, files: ["lab.html"] }, [
    ...embedded.map((path) => `The page holds a copy of ${path}`),
    `Open in a browser: ${join(args.out, "lab.html")}`,
  ]);
}
