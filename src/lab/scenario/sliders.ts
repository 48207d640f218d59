import { parseQuantity, readQuantity } from "../../formats/quantity.js";
import type { Setting } from "./settings.js";
import { valueAt } from "./value-at.js";
import { withValue } from "./with-value.js";

/** One number of a scenario's text, in `unit`. It is NaN where the text there is not a quantity. */
export interface Slider extends Pick<Setting, "label" | "unit" | "range"> {
  readonly key: string;
  readonly value: number;
  readonly note?: string;
  /** The text with this number changed. */
  readonly write: (text: string, value: number) => string;
}

/** Takes off what rounding adds in a change of unit. */
const tidy = (value: number): number => Number(value.toPrecision(12));

/** One slider for a value, and two for a distribution: its centre and its width. */
export function slidersOf(setting: Setting, data: unknown): Slider[] {
  const { path, label, dimension, unit, range, fallback } = setting;
  const read = (...steps: string[]): number => {
    const reading = readQuantity(String(valueAt(data, [...path, ...steps])), dimension);
    if ("problem" in reading) return Number.NaN;
    return tidy(reading.value / parseQuantity(`1 ${unit}`, dimension));
  };
  const put = (text: string, value: number, ...steps: string[]): string =>
    withValue(text, [...path, ...steps], unit ? `${tidy(value)} ${unit}` : tidy(value));
  const key = path.join(".");
  const main = { key, label, unit, range };
  const width = { key: `${key} width`, unit, range: [0, (range[1] - range[0]) / 2] } as const;

  if (valueAt(data, [...path, "normal"])) {
    const part = (place: string): Pick<Slider, "value" | "write"> => ({
      value: read("normal", place),
      write: (text, value) => put(text, value, "normal", place),
    });
    return [
      { ...main, label: `${label}, mean`, ...part("0") },
      { ...width, label: `${label}, SD`, ...part("1") },
    ];
  }
  if (valueAt(data, [...path, "uniform"])) {
    const [low, high] = [read("uniform", "0"), read("uniform", "1")];
    const [middle, half] = [tidy((low + high) / 2), tidy((high - low) / 2)];
    const span = (text: string, about: number, reach: number): string =>
      put(put(text, about - reach, "uniform", "0"), about + reach, "uniform", "1");
    return [
      { ...main, label: `${label}, centre`, value: middle, write: (t, to) => span(t, to, half) },
      { ...width, label: `${label}, ±`, value: half, write: (t, to) => span(t, middle, to) },
    ];
  }
  const shown =
    valueAt(data, path) === undefined
      ? { value: tidy(fallback?.value ?? 0), note: fallback?.note }
      : { value: read() };
  return [{ ...main, ...shown, write: put }];
}
