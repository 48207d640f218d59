import type { Scenario } from "../../virtual-instruments/types.js";
import type { Preset } from "../types.js";
import { zipArchive } from "../zip-archive.js";
import { download, find } from "./dom.js";
import { JobRunner } from "./job-runner.js";

/** It returns the function to call with each new text, and with its scenario if it is valid. */
export function downloadsPanel(scriptUrl: string): (preset: Preset, scenario?: Scenario) => void {
  const saveRun = find<HTMLButtonElement>("#save-run");
  const status = find("#save-status");
  let text = "";

  const runner = new JobRunner(scriptUrl, "runFiles", {
    onResult(files) {
      status.textContent = "";
      download("run.zip", zipArchive(new Map([["scenario.yaml", text], ...files])));
    },
    onProblem(message) {
      status.textContent = `Nothing to download: ${message}`;
    },
  });

  return (preset, scenario) => {
    runner.stop();
    text = preset.text;
    status.textContent = "";
    find("#save-scenario").onclick = () => download(preset.file, text);
    saveRun.disabled = !scenario;
    saveRun.onclick = () => {
      status.textContent = "Drawing the figures…";
      runner.stop();
      if (scenario) runner.request(scenario);
    };
  };
}
