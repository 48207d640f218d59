import { stringify } from "yaml";
import type { Uncertain } from "../../numeric/distribution.js";
import type { Line } from "../../virtual-instruments/scenario.js";
import { formatNumber, shiftDecimal } from "../number-text.js";

/** `exponent` is the unit's power of ten in SI. */
function quantity(value: Uncertain | undefined, unit = "", exponent = 0): string | undefined {
  if (value === undefined) return undefined;
  const inDb = typeof value !== "number" && value.inDb;
  const write = (number: number): string =>
    `${formatNumber(shiftDecimal(number, -exponent))} ${inDb ? "dB" : unit}`.trimEnd();
  if (typeof value === "number") return write(value);
  const [kind, pair] = "uniform" in value ? ["uniform", value.uniform] : ["normal", value.normal];
  return `{ ${kind}: [${pair.map(write).join(", ")}] }`;
}

function entries(values: Readonly<Record<string, string | undefined>>): string[] {
  return Object.entries(values).flatMap(([key, value]) => (value ? [`${key}: ${value}`] : []));
}

function flowMap(values: Readonly<Record<string, string | undefined>>): string | undefined {
  const given = entries(values);
  return given.length > 0 ? `{ ${given.join(", ")} }` : undefined;
}

const text = (value: string): string =>
  stringify(value, { lineWidth: 0, blockQuote: false }).trimEnd();

function lineEntries(line: Line): string[] {
  const { termination, tee, cooling } = line;
  return entries({
    name: text(line.name),
    length: quantity(line.length, "mm", -3),
    termination: typeof termination === "string" ? termination : quantity(termination, "ohm"),
    pad: quantity(line.pad, "dB"),
    tee: flowMap({
      stub: quantity(tee?.stub, "mm", -3),
      resistor: quantity(tee?.resistor, "ohm"),
      inductance: quantity(tee?.inductance, "pH", -12),
      capacitance: quantity(tee?.capacitance, "fF", -15),
      temperature: quantity(tee?.temperature, "K"),
    }),
    "velocity-factor": quantity(line.velocityFactor),
    loss: quantity(line.loss, "dB/m"),
    "dielectric-loss": quantity(line.dielectricLoss, "dB/m"),
    "loss-at": quantity(line.lossAt, "GHz", 9),
    cooling: flowMap({
      "loss-ratio": quantity(cooling?.lossRatio),
      "dielectric-loss-ratio": quantity(cooling?.dielectricLossRatio),
      contraction: quantity(cooling?.contraction, "%", -2),
    }),
    "length-error": quantity(line.lengthError, "mm", -3),
    "delay-error": quantity(line.delayError, "ps", -12),
    impedance: quantity(line.impedance, "ohm"),
    "connector-reflection": quantity(line.connectorReflection),
    temperature: quantity(line.temperature, "K"),
    cooldown: line.cooldown && text(line.cooldown),
  });
}

/** A scenario's `lines:` block. */
export function formatLines(lines: readonly Line[]): string {
  const items = lines.map((line) => `  - ${lineEntries(line).join("\n    ")}\n`);
  return `lines:\n${items.join("")}`;
}
