import type { Method } from "../../extract/types.js";
import { countOf } from "../../report/format-number.js";
import { isYaml } from "../find-manifest.js";
import type { NoiseSet } from "../types.js";
import { find } from "./dom.js";
import { droppedFiles, takeChosenFiles } from "./dropped-files.js";
import { JobRunner } from "./job-runner.js";
import { showFailure, showReport, showStatus } from "./report-view.js";

export function extractPanel(scriptUrl: string, onNoiseSet: (set?: NoiseSet) => void): void {
  const method = find<HTMLSelectElement>("#extract-method");
  const result = find("#extract-result");
  let files = new Map<string, File>();

  const runner = new JobRunner(scriptUrl, "extraction", {
    onResult({ files: written, noiseSet }) {
      showReport(result, written, "extraction.zip");
      onNoiseSet(noiseSet);
    },
    onProblem: (message) => showFailure(result, message),
  });

  function extract(): void {
    if (files.size === 0) return;
    runner.stop();
    onNoiseSet();
    showStatus(result, `Extracting from ${countOf(files.size, "file")}…`);
    runner.request({ files, method: method.value as Method });
  }

  /** Files add to those given before, but a second manifest starts a new measurement. */
  function add(given: readonly (readonly [string, File])[]): void {
    const startsAnew = given.some(([path]) => isYaml(path)) && [...files.keys()].some(isYaml);
    files = new Map([...(startsAnew ? [] : files), ...given]);
    extract();
  }

  method.onchange = extract;
  for (const id of ["#extract-files", "#extract-folder"]) {
    const input = find<HTMLInputElement>(id);
    input.onchange = () => add(takeChosenFiles(input));
  }
  document.ondragover = (event) => {
    if (event.dataTransfer?.types.includes("Files")) event.preventDefault();
  };
  document.ondrop = (event) => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    find("#extract").scrollIntoView();
    droppedFiles(event.dataTransfer).then(add, () =>
      showFailure(
        result,
        "The browser would not read what was dropped; choose the folder instead.",
      ),
    );
  };
}
