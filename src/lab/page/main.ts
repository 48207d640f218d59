/** The page's entry. Its one state is a scenario's text: controls change that, and panels follow it. */
import { InputError } from "../../errors.js";
import { type Draft, readDraft } from "../scenario/draft.js";
import type { LabSetup, Preset, ScenarioText } from "../types.js";
import { budgetPanel } from "./budget-panel.js";
import { controlsPanel } from "./controls-panel.js";
import { find, setOptions } from "./dom.js";
import { extractPanel } from "./extract-panel.js";
import { choice, remembered } from "./inputs.js";
import { resultsPanel } from "./results-panel.js";
import { scenarioPanel, showProblem } from "./scenario-panel.js";
import { smithPanel } from "./smith-panel.js";

interface Edits {
  /** The digest of the preset that they were made to. Under another they are only on offer. */
  readonly base?: string;
  readonly changes: Partial<ScenarioText>;
}

const { presets, worker }: LabSetup = JSON.parse(find("#setup").textContent);
const scriptUrl = URL.createObjectURL(new Blob([worker], { type: "text/javascript" }));
const presetChoice = find<HTMLSelectElement>("#preset");

// A page that is written anew with another scenario opens with that, even on a reload.
const chosenLabel = remembered(`preset ${presets[0].digest}`, presets[0].label);
/** Each preset keeps its own, by its label. */
const edits = remembered<[label: string, edits: Edits][]>("edits", []);
const chosen = (): Preset => presets.find(({ label }) => label === chosenLabel.value) ?? presets[0];
const editsOf = ({ label }: Preset): Edits | undefined => new Map(edits.value).get(label);
const isEdited = (preset: Preset): boolean => editsOf(preset)?.base === preset.digest;
const changesOf = (preset: Preset): Edits["changes"] =>
  (isEdited(preset) && editsOf(preset)?.changes) || {};
const current = (): ScenarioText => ({ ...chosen(), ...changesOf(chosen()) });
let draft: Draft;

const correctLoss = choice<HTMLInputElement>("correct-loss", show);
const smith = smithPanel(scriptUrl);
const controls = controlsPanel(edit, show);
const showResults = resultsPanel(scriptUrl, {
  onNoiseSets: smith.showSimulated,
  onProblem: (message) => showProblem({ message }),
});
const showScenario = scenarioPanel(scriptUrl, change);
const showBudget = budgetPanel(scriptUrl);
extractPanel(scriptUrl, smith.showMeasured);

function show(): void {
  controls.show(draft);
  smith.markStale();
  showResults(draft, { line: controls.chosenLine(), correctLoss: correctLoss.checked });
  showScenario(current(), draft, correctLoss.checked);
}

function showNewText(read = readDraft(current())): void {
  const preset = chosen();
  const labels = presets.map((each) => (isEdited(each) ? `${each.label} (edited)` : each.label));
  setOptions(presetChoice, labels, presets.indexOf(preset));
  find<HTMLButtonElement>("#reset").disabled = !isEdited(preset);
  find("#restore").hidden = isEdited(preset) || !editsOf(preset);
  draft = read;
  show();
  showBudget(draft.scenario);
}

function keep(changed: Edits): void {
  edits.value = [...new Map(edits.value).set(chosen().label, changed)];
}

function change(changes: Partial<ScenarioText>, read?: Draft): void {
  keep({ base: chosen().digest, changes: { ...changesOf(chosen()), ...changes } });
  showNewText(read);
}

/** A control may mend a text that has a problem, but may not give it one. */
function edit(rewrite: (text: string) => string): void {
  const text = rewrite(current().text);
  if (text === current().text) return;
  const read = readDraft({ ...current(), text });
  if (read.problem && !draft.problem) {
    throw new InputError(read.problem.message.replace(/^.*?:\d+: /, ""));
  }
  change({ text }, read);
}

/** Reset only sets the edits aside, so nothing is lost by one click. */
function useEdits(areUsed: boolean): void {
  keep({ base: areUsed ? chosen().digest : undefined, changes: editsOf(chosen())?.changes ?? {} });
  controls.reset();
  showNewText();
}

find("#reset").onclick = () => useEdits(false);
find("#restore").onclick = () => useEdits(true);
presetChoice.onchange = () => {
  chosenLabel.value = presets[presetChoice.selectedIndex].label;
  controls.reset();
  showNewText();
};
showNewText();
