import type { Slider } from "../scenario/sliders.js";
import { element, prose } from "./dom.js";

export interface SliderControl {
  readonly element: HTMLElement;
  readonly show: (slider: Slider) => void;
}

/** The next of 1, 2 or 5 times a power of ten, going away from zero. */
function roundOut(value: number): number {
  if (value === 0) return 0;
  const power = Math.floor(Math.log10(Math.abs(value)));
  const ends = [1, 2, 5, 10].map((digit) => Number(`${digit}e${power}`));
  return Math.sign(value) * (ends.find((end) => end >= Math.abs(value)) ?? ends[3]);
}

/** A slider with a box to type its value in. */
export function sliderControl(onChange: (slider: Slider, value: number) => void): SliderControl {
  const label = element("span");
  const unit = element("span", { className: "unit" });
  const note = element("p", { className: "hint" });
  const typed = element("input", { type: "number", step: "any" });
  const track = element("input", { type: "range" });
  let shown: Slider;
  let [low, high] = [0, 0];

  track.oninput = () => onChange(shown, track.valueAsNumber);
  typed.onchange = () => {
    if (Number.isFinite(typed.valueAsNumber)) onChange(shown, typed.valueAsNumber);
    else show(shown);
  };

  function show(slider: Slider): void {
    const { value, range } = slider;
    // The ends stay while they hold the value, so that they never move under the pointer.
    if (String(range) !== String(shown?.range)) [low, high] = range.map(roundOut);
    if (value < low && low < 0) low = roundOut(value);
    if (value > high && high > 0) high = roundOut(value);
    shown = slider;
    const step = 10 ** Math.floor(Math.log10((high - low) / 100));
    Object.assign(track, { min: low, max: high, step: step.toPrecision(1) });
    typed.value = Number.isNaN(value) ? "" : String(value);
    track.value = typed.value;
    track.ariaLabel = slider.label;
    track.ariaValueText = `${typed.value} ${slider.unit}`;
    typed.ariaLabel = slider.unit ? `${slider.label} in ${slider.unit}` : slider.label;
    label.replaceChildren(prose(slider.label));
    unit.textContent = slider.unit;
    note.textContent = slider.note ?? "";
  }

  const box = element("span", {}, typed, unit);
  return { element: element("div", { className: "slider" }, label, box, track, note), show };
}
