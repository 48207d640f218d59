import type { Draft } from "../scenario/read-draft.js";
import { settings } from "../scenario/settings.js";
import { type Slider, slidersOf } from "../scenario/sliders.js";
import { valueAt } from "../scenario/value-at.js";
import { find, setOptions } from "./dom.js";
import { type SliderControl, sliderControl } from "./slider-control.js";

interface ControlsPanel {
  /** The sliders hold nothing of their own: each shows a number of this draft. */
  readonly show: (draft: Draft) => void;
  /** Forgets the chosen line, and how far the sliders' ends have grown. */
  readonly reset: () => void;
  readonly chosenLine: () => number;
}

export function controlsPanel(
  onSlide: (slider: Slider, value: number) => void,
  onChooseLine: () => void,
): ControlsPanel {
  const holder = find("#sliders");
  const choice = find<HTMLSelectElement>("#line");
  const chosenLine = (): number => Math.max(0, choice.selectedIndex);
  let controls = new Map<string, SliderControl>();
  choice.onchange = onChooseLine;

  function show({ data, scenario }: Draft): void {
    find<HTMLFieldSetElement>("#controls").disabled = !data;
    if (!data) {
      for (const box of holder.querySelectorAll("input")) box.value = "";
      return;
    }
    const lines = valueAt(data, ["lines"]);
    const names = Array.isArray(lines) ? lines.map((line) => `${valueAt(line, ["name"])}`) : [];
    setOptions(choice, names);
    find("#line-choice").hidden = names.length === 0;
    const sliders = settings(data, scenario, chosenLine()).flatMap((each) => slidersOf(each, data));
    find("#no-transistor").hidden = sliders.some(({ key }) => key.endsWith(".td"));

    // Putting a control back into the page would take the focus from it.
    if (String(sliders.map(({ key }) => key)) !== String([...controls.keys()])) {
      controls = new Map(sliders.map(({ key }) => [key, sliderControl(onSlide)]));
      holder.replaceChildren(...[...controls.values()].map(({ element }) => element));
    }
    for (const slider of sliders) controls.get(slider.key)?.show(slider);
  }

  function reset(): void {
    controls.clear();
    choice.replaceChildren();
  }

  return { show, reset, chosenLine };
}
