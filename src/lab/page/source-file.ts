import type { NamedFile } from "../../formats/files.js";
import type { SourceCost } from "../../study/mismatch/types.js";
import type { NoiseSet } from "../types.js";
import { find, setBusy, showFailure, showReport, showStatus } from "./dom.js";
import { type FileAtPath, fileList, readBytes, receiveFiles } from "./file-list.js";
import { JobRunner } from "./job-runner.js";

interface SourceFile {
  readonly name: () => string | undefined;
  /** Of the held file with the noise waves that were last followed, once it is known. */
  readonly cost: () => SourceCost | undefined;
  readonly follow: (set?: NoiseSet) => void;
}

/** The user's own source, as a file of its reflection, with the report of `noisewave mismatch`. */
export function sourceFile(scriptUrl: string, onChange: () => void): SourceFile {
  const result = find("#smith-result");
  let held: NamedFile | undefined;
  let followed: NoiseSet | undefined;
  let cost: SourceCost | undefined;

  const runner = new JobRunner(scriptUrl, "mismatch", {
    onResult(part, isCurrent) {
      if (!isCurrent) return;
      if ("cost" in part) {
        cost = part.cost;
        onChange();
      } else {
        showReport(result, part.files, "mismatch.zip");
        setBusy(result, false);
      }
    },
    onProblem: fail,
  });

  function fail(message: string): void {
    showFailure(result, message);
    setBusy(result, false);
  }

  function update(): void {
    cost = undefined;
    runner.cancel();
    result.replaceChildren();
    setBusy(result, Boolean(held && followed));
    if (!held || !followed) return;
    showStatus(result, "Working…");
    runner.request({ set: followed, file: held });
  }

  function hold(file?: NamedFile): void {
    held = file;
    const onReplace = (other: File): Promise<void> => take(Promise.resolve([[other.name, other]]));
    const row = file && { path: file.name, about: "the source", onReplace, onRemove: () => hold() };
    find("#smith-held").replaceChildren(fileList(row ? [row] : []));
    update();
    onChange();
  }

  async function take(coming: Promise<readonly FileAtPath[]>): Promise<void> {
    hold();
    try {
      const given = await coming;
      if (given.length !== 1) fail("A source is one file, such as an .s1p; give just that.");
      else hold({ name: given[0][1].name, bytes: await readBytes(given[0][1]) });
    } catch (error) {
      fail((error as Error).message);
    }
  }

  receiveFiles(find("#smith"), find("#smith"), take);
  return {
    name: () => held?.name,
    cost: () => cost,
    follow(set) {
      if (set === followed) return;
      followed = set;
      update();
    },
  };
}
