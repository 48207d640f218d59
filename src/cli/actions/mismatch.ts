import { existsSync, readdirSync, statSync } from "node:fs";
import { basename, dirname, join, resolve, sep } from "node:path";
import { InputError, type Warn } from "../../errors.js";
import { decodeText } from "../../formats/decode-text.js";
import { mismatchDocument } from "../../formats/mismatch/mismatch-files.js";
import { parseMismatchSource, parseNoiseResult } from "../../formats/mismatch/read-inputs.js";
import { parseQuantity } from "../../formats/quantity.js";
import { outputFiles } from "../../outputs.js";
import {
  assumptions,
  mismatchSentences,
  summaryTable,
} from "../../report/mismatch/mismatch-text.js";
import { runMismatch } from "../../study/mismatch/run-mismatch.js";
import type { NoiseResult } from "../../study/mismatch/types.js";
import type { OutputArguments } from "../options.js";
import { printResult, printWarning, textTable } from "../terminal.js";
import { Workspace } from "../workspace.js";

interface MismatchArguments extends OutputArguments {
  readonly results: readonly string[];
  readonly source: string;
  readonly isolatorLoss?: string;
  readonly isolatorTemperature?: string;
}

const TABLE = "noise-waves.csv";

function tableIn(folder: string): string {
  if (existsSync(join(folder, TABLE))) return join(folder, TABLE);
  const others = [...readdirSync(folder).map((name) => join(name, TABLE)), "truth.csv"]
    .map((name) => join(folder, name))
    .filter((path) => existsSync(path));
  const advice =
    others.length > 0 ? `name one of ${others.join(", ")}` : "give the folder that extract wrote";
  throw new InputError(`this folder has no ${TABLE}; ${advice}`, { file: folder });
}

function loadResult(workspace: Workspace, path: string, warn: Warn): NoiseResult {
  const file = statSync(path, { throwIfNoEntry: false })?.isDirectory() ? tableIn(path) : path;
  return parseNoiseResult(decodeText(workspace.read(file).bytes), {
    file,
    warn,
    readBeside: (name) => {
      const beside = join(dirname(file), name);
      return basename(file) === TABLE && existsSync(beside) ? workspace.read(beside) : undefined;
    },
  });
}

/** As few of each path's last parts as tell them apart. */
function shortNames(paths: readonly string[]): string[] {
  const parts = paths.map((path) =>
    resolve(basename(path) === TABLE ? dirname(path) : path).split(sep),
  );
  const ends = (count: number): string[] => parts.map((each) => each.slice(-count).join("/"));
  let count = 1;
  while (new Set(ends(count)).size < new Set(ends(Infinity)).size) count++;
  return ends(count);
}

export async function mismatch(args: MismatchArguments): Promise<void> {
  const workspace = new Workspace("mismatch");
  const fromFiles: string[] = [];
  const warn: Warn = (warning) => fromFiles.push(warning);
  const isolator =
    args.isolatorLoss === undefined
      ? undefined
      : {
          // A maker may state it as S21.
          lossDb: Math.abs(parseQuantity(args.isolatorLoss, "decibel", "--isolator-loss")),
          temperature: parseQuantity(
            args.isolatorTemperature ?? "",
            "physicalTemperature",
            "--isolator-temperature",
          ),
        };
  const source = parseMismatchSource(args.source, (path) => workspace.read(path), warn);
  const names = shortNames(args.results);
  const results = args.results.map((path, place) => ({
    ...loadResult(workspace, path, warn),
    name: names[place],
  }));

  const found = runMismatch(
    results,
    { ...source, name: source.name && basename(source.name) },
    { isolator },
  );
  const outcome = { ...found, warnings: [...fromFiles, ...found.warnings] };
  const files = await outputFiles(outcome);
  await workspace.write(args.out, files);

  const { warnings } = outcome;
  const table = summaryTable(outcome);
  printResult(
    args.json,
    {
      ...mismatchDocument(outcome),
      assumptions: assumptions(outcome),
      warnings,
      files: [...files.keys()],
    },
    [
      ...mismatchSentences(outcome),
      "",
      ...(table ? [...textTable(table), ""] : []),
      ...assumptions(outcome),
      `Result: ${join(args.out, "mismatch.csv")}`,
      `Report: ${join(args.out, "report.html")}`,
    ],
  );
  warnings.forEach(printWarning);
}
