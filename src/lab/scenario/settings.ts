import { readQuantity } from "../../formats/quantity.js";
import type { Dimension } from "../../formats/units.js";
import { centre } from "../../numeric/distribution.js";
import { SPEED_OF_LIGHT } from "../../rf/constants.js";
import type { Scenario } from "../../virtual-instruments/types.js";
import { type Path, valueAt } from "./value-at.js";

/** A scenario key that gets a slider. Its numbers are in `unit`. */
export interface Setting {
  readonly path: Path;
  readonly label: string;
  readonly dimension: Dimension;
  readonly unit: string;
  /** The usual range, which grows to hold the value. */
  readonly range: readonly [low: number, high: number];
  /** What holds where the key is absent, if not zero. */
  readonly fallback?: { readonly value: number; readonly note: string };
}

/** The cycles of ripple across the band that the longest air line on the slider gives. */
const MOST_CYCLES = 40;

/** `data` is the text as written, and `scenario` its meaning, where it is valid. */
export function settings(data: unknown, scenario: Scenario | undefined, line: number): Setting[] {
  const reflection = ["bench", "receiver", "reflection"];
  const isInDb = /db/i.test(JSON.stringify(valueAt(data, reflection)) ?? "");
  const transistors = Object.keys(valueAt(data, ["amplifier", "transistors"]) ?? {});
  return [
    ...lineSettings(data, scenario, line),
    { path: ["temperature"], label: "Temperature", ...kelvin(50) },
    {
      path: reflection,
      label: "Receiver's |ΓL|",
      ...(isInDb
        ? { dimension: "decibel", unit: "dB", range: [-50, 0] }
        : { dimension: "ratio", unit: "", range: [0, 0.5] }),
    },
    {
      path: ["bench", "gain-drift"],
      label: "Gain drift",
      dimension: "decibel",
      unit: "dB",
      range: [-0.5, 0.5],
    },
    {
      path: ["bench", "receiver", "jitter"],
      label: "Jitter",
      dimension: "ratio",
      unit: "%",
      range: [0, 5],
    },
    ...transistors.map((name) => ({
      path: ["amplifier", "transistors", name, "td"],
      label: transistors.length > 1 ? `Drain temperature of ${name}` : "Drain temperature",
      ...kelvin(1000),
    })),
  ];
}

function kelvin(most: number): Pick<Setting, "dimension" | "unit" | "range"> {
  return { dimension: "temperature", unit: "K", range: [0, most] };
}

function lineSettings(data: unknown, scenario: Scenario | undefined, line: number): Setting[] {
  const path = ["lines", String(line)];
  if (!valueAt(data, path)) return [];
  const [start, stop] = ["start", "stop"].map((key) => {
    const reading = readQuantity(String(valueAt(data, ["sweep", key])), "frequency");
    return "value" in reading ? reading.value : Number.NaN;
  });
  const longest = stop > start ? (MOST_CYCLES * SPEED_OF_LIGHT) / (2 * (stop - start)) : 1;
  const [unit, most] = longest > 2 ? ["m", longest] : ["mm", 1000 * longest];

  // A line's own loss replaces both parts of the preset's, so the slider starts from their sum.
  const { loss = 0, dielectricLoss = 0 } = scenario?.lines[line] ?? {};
  const hasOwnDielectric = valueAt(data, [...path, "dielectric-loss"]) !== undefined;
  const preset = {
    value: centre(loss) + (hasOwnDielectric ? 0 : centre(dielectricLoss)),
    note: "From the cable's preset, until you change it",
  };
  return [
    { path: [...path, "length"], label: "Length", dimension: "length", unit, range: [0, most] },
    {
      path: [...path, "loss"],
      label: "Loss",
      dimension: "lossPerLength",
      unit: "dB/m",
      range: [0, 5],
      fallback: valueAt(data, [...path, "cable"]) ? preset : undefined,
    },
  ];
}
