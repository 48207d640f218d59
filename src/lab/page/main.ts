import { InputError } from "../../errors.js";
import { decodeText } from "../../formats/decode-text.js";
import { baseName } from "../file-finder.js";
import { readDraft } from "../scenario/read-draft.js";
import type { Slider } from "../scenario/sliders.js";
import type { LabSetup, Preset } from "../types.js";
import { budgetPanel } from "./budget-panel.js";
import { controlsPanel } from "./controls-panel.js";
import { find, setOptions } from "./dom.js";
import { downloadsPanel } from "./downloads-panel.js";
import { takeChosenFiles } from "./dropped-files.js";
import { showProblem } from "./editor-panel.js";
import { extractPanel } from "./extract-panel.js";
import { resultsPanel } from "./results-panel.js";
import { smithPanel } from "./smith-panel.js";

const { presets, worker }: LabSetup = JSON.parse(find("#setup").textContent);
const scriptUrl = URL.createObjectURL(new Blob([worker], { type: "text/javascript" }));
const editor = find<HTMLTextAreaElement>("#text");
const presetChoice = find<HTMLSelectElement>("#preset");
const touchstone = find<HTMLInputElement>("#touchstone");

/** The page's one state. Sliders change its text, and everything shown is derived from that. */
let current = presets[0];

const smith = smithPanel();
const controls = controlsPanel(slide, () => change({}));
const updateResults = resultsPanel(scriptUrl, {
  onNoiseSets: smith.showSimulated,
  onProblem: (message) => showProblem({ message }),
});
const updateBudget = budgetPanel(scriptUrl);
const updateDownloads = downloadsPanel(scriptUrl);
extractPanel(scriptUrl, smith.showMeasured);

function change(changes: Partial<Preset>): void {
  current = { ...current, ...changes };
  const draft = readDraft(current);
  controls.show(draft);
  smith.markStale();
  updateResults(draft, controls.chosenLine());
  if (editor.value !== current.text) editor.value = current.text;
  showProblem(draft.problem);
  updateDownloads(current, draft.scenario);
  if (Object.keys(changes).length > 0) updateBudget(draft.scenario);
}

/** Where the text has no place for the key, its problem is shown already, and the slider goes back. */
function slide(slider: Slider, value: number): void {
  try {
    change({ text: slider.write(current.text, value) });
  } catch (error) {
    change({});
    if (!(error instanceof InputError)) throw error;
  }
}

function openPreset(): void {
  controls.reset();
  change(presets[presetChoice.selectedIndex]);
}

editor.oninput = () => change({ text: editor.value });
presetChoice.onchange = find("#reset").onclick = openPreset;
touchstone.onchange = async () => {
  const added = new Map<string, string>();
  for (const [name, file] of takeChosenFiles(touchstone)) {
    added.set(name, decodeText(new Uint8Array(await file.arrayBuffer())));
  }
  change({ files: [...current.files.filter(([path]) => !added.has(baseName(path))), ...added] });
  find("#save-status").textContent = `The circuit can now name ${[...added.keys()].join(", ")}.`;
};

setOptions(
  presetChoice,
  presets.map(({ label }) => label),
);
openPreset();
