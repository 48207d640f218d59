import { mkdirSync, statSync } from "node:fs";
import { join } from "node:path";
import type { Warn } from "../../errors.js";
import { decodeText } from "../../formats/decode-text.js";
import { measurementFiles } from "../../formats/measurement/measurement-files.js";
import { parseAnswer } from "../../formats/verify/answer-table.js";
import type { Attempt, Extractor } from "../../study/verify/types.js";
import { fileError } from "../file-error.js";
import { Workspace } from "../workspace.js";
import { splitCommand } from "./command-words.js";
import { runProgram } from "./run-program.js";
import { withScratchFolder } from "./with-scratch-folder.js";

const RESULT = "noise-waves.csv";
const PLACEHOLDER = /\{(measurement|out)\}/g;
/** A result may take so many bytes, and so many more for each row. */
const MOST_BYTES = { base: 2 ** 16, perRow: 2 ** 11 };

function readResult(folder: string, rows: number): Attempt {
  const path = join(folder, RESULT);
  let table: string | undefined;
  try {
    const size = statSync(path, { throwIfNoEntry: false })?.size;
    if (size === undefined) return { fault: `the program wrote no ${RESULT} into {out}` };
    if (size > MOST_BYTES.base + rows * MOST_BYTES.perRow) {
      return { fault: `${RESULT} has ${size} bytes, far too many for ${rows} rows` };
    }
    table = decodeText(new Workspace().read(path).bytes);
    return { table, answer: parseAnswer(table, RESULT) };
  } catch (error) {
    return { table, fault: fileError(error, RESULT).message.replace(path, RESULT) };
  }
}

function lastLine(log: string): string {
  const line = log.trimEnd().split("\n").at(-1)?.trim().slice(-200);
  return line ? `; it last printed: ${line}` : "";
}

/** An outside program, ready to be verified. It gets a new folder each time, with no truth in it. */
export function programExtractor(command: string, timeout: number, warn: Warn): Extractor {
  const words = splitCommand(command);
  for (const placeholder of ["{measurement}", "{out}"]) {
    if (!command.includes(placeholder)) {
      warn(`--command has no ${placeholder}, so the program is not told that path`);
    }
  }
  return (measurement) =>
    withScratchFolder(async (scratch, signal) => {
      const [given, out] = [join(scratch, "measurement"), join(scratch, "out")];
      await new Workspace("init").write(given, measurementFiles(measurement));
      mkdirSync(out);
      const manifest = join(given, "measurement.yaml");
      const filled = words.map((word) =>
        word.replace(PLACEHOLDER, (_, name) => (name === "out" ? out : manifest)),
      );
      const { fault, log } = await runProgram(filled, { timeout, signal });
      const result = readResult(out, measurement.sources[0].noise.frequencies.length);
      return fault
        ? { fault: fault + lastLine(log), log, table: result.table }
        : { ...result, log };
    });
}
