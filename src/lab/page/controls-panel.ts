import { attempt } from "../../errors.js";
import { benchDrawing } from "../../report/bench-drawing.js";
import { type Draft, valueAt } from "../scenario/draft.js";
import { roundOut, type Slider, sliders, toggles } from "../scenario/sliders.js";
import { typedQuantity } from "../typed-quantity.js";
import { element, find, prose, setOptions } from "./dom.js";
import { remembered, textBox } from "./inputs.js";

/** Changes the scenario's text, or throws an InputError where that would spoil it. */
type Edit = (change: (text: string) => string) => void;

interface ControlsPanel {
  /** The controls hold nothing of their own: each shows a key of this draft. */
  readonly show: (draft: Draft) => void;
  /** Forgets what was typed, and how far the sliders' ends have grown. */
  readonly reset: () => void;
  readonly chosenLine: () => number;
}

interface SliderControl {
  readonly element: HTMLElement;
  readonly show: (slider: Slider) => void;
}

/** The sliders and tick boxes, and the drawing of the bench that they set up. */
export function controlsPanel(edit: Edit, onChooseLine: () => void): ControlsPanel {
  const holder = find("#sliders");
  const lineChoice = find<HTMLSelectElement>("#line");
  const wantedLine = remembered("line", 0);
  const chosenLine = (): number => Math.max(0, lineChoice.selectedIndex);
  let controls = new Map<string, SliderControl>();
  lineChoice.onchange = () => {
    wantedLine.value = chosenLine();
    onChooseLine();
  };

  function show(draft: Draft): void {
    const { data } = draft;
    find<HTMLFieldSetElement>("#controls").disabled = !data;
    if (!data) return;
    const lines = valueAt(data, ["lines"]);
    const names = Array.isArray(lines) ? lines.map((line) => `${valueAt(line, ["name"])}`) : [];
    setOptions(lineChoice, names, wantedLine.value < names.length ? wantedLine.value : 0);
    find("#line-choice").hidden = names.length === 0;
    const line = chosenLine();

    const ticks = toggles(draft, line);
    for (const [name, { isOn, write }] of Object.entries(ticks)) {
      const box = find<HTMLInputElement>(`#${name}`);
      box.checked = isOn;
      find("#line-problem").textContent = "";
      box.onchange = () => {
        const fault = attempt(() => edit((text) => write(text, box.checked)));
        if (!fault) return;
        box.checked = isOn;
        find("#line-problem").textContent = fault.message;
      };
    }

    const shown = sliders(draft, line);
    find("#no-transistor").hidden = shown.some(({ key }) => key.endsWith(".td"));
    // Putting a control back into the page would take the focus from it.
    if (String(shown.map(({ key }) => key)) !== String([...controls.keys()])) {
      controls = new Map(shown.map(({ key }) => [key, sliderControl(edit)]));
      holder.replaceChildren(...[...controls.values()].map(({ element }) => element));
    }
    for (const slider of shown) controls.get(slider.key)?.show(slider);

    const size = (key: string): string | undefined => {
      const slider = shown.find((each) => each.key === key);
      return slider?.value ? `${slider.value} ${slider.unit}` : undefined;
    };
    find("#bench-drawing").innerHTML = benchDrawing({
      temperature: size("temperature"),
      length: size(`lines.${line}.length`),
      pad: size(`lines.${line}.pad`),
      termination: `${valueAt(lines, [`${line}`, "termination"]) ?? "short"}`,
      hasTee: ticks.tee.isOn,
      hasSwitch: ticks.switch.isOn,
    });
  }

  return { show, reset: () => controls.clear(), chosenLine };
}

/** A slider with a box to type its value in. */
function sliderControl(edit: Edit): SliderControl {
  const label = element("span");
  const unit = element("span", { className: "unit" });
  const note = element("p", { className: "hint" });
  const typed = element("input", { type: "text" });
  const track = element("input", { type: "range", autocomplete: "off" });
  const box = element("span", {}, typed, unit);
  const whole = element("div", { className: "slider" }, label, box, track, note);
  let shown: Slider;
  let [low, high] = [0, 0];

  const write = (value: number): void => edit((text) => shown.write(text, value));
  const showTyped = textBox(typed, (text) => write(typedQuantity(text, shown)));
  track.oninput = () => {
    if (attempt(() => write(track.valueAsNumber))) track.value = String(shown.value);
  };

  function show(slider: Slider): void {
    const { value, range, isLimited } = slider;
    // The ends stay while they hold the value, so that they never move under the pointer.
    if (String(range) !== String(shown?.range)) [low, high] = range;
    if (!isLimited && value < low && low < 0) low = roundOut(value);
    if (!isLimited && value > high && high > 0) high = roundOut(value);
    shown = slider;
    const step = 10 ** Math.floor(Math.log10(Math.max(high - low, Math.abs(high)) / 100));
    const text = Number.isNaN(value) ? "" : String(value);
    Object.assign(track, { min: low, max: high, step: step.toPrecision(1), value: text });
    showTyped(text, slider.unit);
    track.ariaLabel = slider.label;
    track.ariaValueText = `${text} ${slider.unit}`;
    typed.ariaLabel = slider.unit ? `${slider.label} in ${slider.unit}` : slider.label;
    label.replaceChildren(prose(slider.label));
    unit.textContent = slider.unit;
    note.textContent = slider.note ?? "";
  }

  return { element: whole, show };
}
