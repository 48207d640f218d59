/** The scenario's text, the files that it may name, and their downloads. */
import { decodeText } from "../../formats/decode-text.js";
import { baseName } from "../held-files.js";
import { type Draft, withInputs } from "../scenario/draft.js";
import type { ScenarioText } from "../types.js";
import { download, downloadZip, element, find, smallButton } from "./dom.js";
import { type FileAtPath, fileList, readBytes, receiveFiles } from "./file-list.js";
import { JobRunner } from "./job-runner.js";

const editor = find<HTMLTextAreaElement>("#text");

/** It returns the function to call with each new text. */
export function scenarioPanel(
  scriptUrl: string,
  onChange: (changes: Partial<ScenarioText>) => void,
): (source: ScenarioText, draft: Draft, correctLoss: boolean) => void {
  const saveRun = find<HTMLButtonElement>("#save-run");
  const status = find("#save-status");
  let source: ScenarioText;
  let listed = "";

  const runner = new JobRunner(scriptUrl, "runFiles", {
    onResult(files) {
      status.textContent = "";
      downloadZip("run.zip", withInputs(files, source));
    },
    onProblem(message) {
      status.textContent = `Nothing to download: ${message}`;
    },
  });

  /** Each takes the place of the held file of its path, or else of the only one of its name. */
  async function add(coming: Promise<readonly FileAtPath[]>): Promise<void> {
    try {
      const added = new Map<string, string>();
      for (const [name, file] of await coming) {
        const alike = source.files.filter(([path]) => baseName(path) === name);
        added.set(alike.length === 1 ? alike[0][0] : name, decodeText(await readBytes(file)));
      }
      onChange({ files: [...new Map([...source.files, ...added])] });
    } catch (error) {
      status.textContent = (error as Error).message;
    }
  }

  editor.oninput = () => onChange({ text: editor.value });
  editor.onscroll = () => find("#gutter").scrollTo(0, editor.scrollTop);
  find("#save-scenario").onclick = () => download(source.file, source.text);
  receiveFiles(find("#scenario"), find("#scenario"), add);

  return (changed, { scenario, problem, used }, correctLoss) => {
    runner.stop();
    source = changed;
    if (editor.value !== source.text) editor.value = source.text;
    showProblem(problem);
    const rows = source.files.map(([path]) => ({
      path,
      about: [...used.values()].includes(path) ? "in use" : "the circuit can name it",
      onReplace: (file: File) => add(Promise.resolve([[path, file]])),
      onRemove: () => onChange({ files: source.files.filter(([other]) => other !== path) }),
    }));
    // New buttons would lose a click that is under way.
    if (listed !== JSON.stringify(rows)) find("#scenario-files").replaceChildren(fileList(rows));
    listed = JSON.stringify(rows);
    status.textContent = "";
    saveRun.disabled = !scenario;
    saveRun.onclick = () => {
      status.textContent = "Drawing the figures…";
      runner.stop();
      if (scenario) runner.request({ scenario, correctLoss });
    };
  };
}

/** Numbers the editor's lines, and shows a problem there and in place of the plots. */
export function showProblem(problem: Draft["problem"]): void {
  const gutter = find("#gutter");
  const line = problem?.line;
  const numbers = editor.value.split("\n").map((_, index) => `${index + 1}\n`);
  if (line === undefined) gutter.replaceChildren(numbers.join(""));
  else {
    const [before, after] = [numbers.slice(0, line - 1), numbers.slice(line)];
    gutter.replaceChildren(before.join(""), element("mark", {}, `▶ ${line}\n`), after.join(""));
  }
  editor.ariaInvalid = String(problem !== undefined);

  for (const place of [find("#bench-problem"), find("#text-problem")]) {
    place.replaceChildren();
    if (problem) place.append(element("strong", {}, "No result. "), problem.message);
    if (line !== undefined) place.append(smallButton(`Go to line ${line}`, () => goToLine(line)));
  }
}

function goToLine(line: number): void {
  const lines = editor.value.split("\n");
  const start = lines.slice(0, line - 1).reduce((sum, { length }) => sum + length + 1, 0);
  editor.focus();
  editor.setSelectionRange(start, start + (lines[line - 1]?.length ?? 0));
  editor.scrollTop = (editor.scrollHeight * line) / lines.length - editor.clientHeight / 2;
}
