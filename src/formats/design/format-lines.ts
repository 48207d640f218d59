import { stringify } from "yaml";
import type { Uncertain } from "../../numeric/distribution.js";
import type { Line } from "../../virtual-instruments/types.js";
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

function lineEntries(line: Line): string[] {
  const cooling = entries({
    "loss-ratio": quantity(line.cooling?.lossRatio),
    "dielectric-loss-ratio": quantity(line.cooling?.dielectricLossRatio),
    contraction: quantity(line.cooling?.contraction, "%", -2),
  });
  return entries({
    name: stringify(line.name, { lineWidth: 0, blockQuote: false }).trimEnd(),
    length: quantity(line.length, "mm", -3),
    termination:
      typeof line.termination === "string" ? line.termination : quantity(line.termination, "ohm"),
    "velocity-factor": quantity(line.velocityFactor),
    loss: quantity(line.loss, "dB/m"),
    "dielectric-loss": quantity(line.dielectricLoss, "dB/m"),
    "loss-at": quantity(line.lossAt, "GHz", 9),
    cooling: cooling.length > 0 ? `{ ${cooling.join(", ")} }` : undefined,
    "length-error": quantity(line.lengthError, "mm", -3),
    impedance: quantity(line.impedance, "ohm"),
    "connector-reflection": quantity(line.connectorReflection),
    temperature: quantity(line.temperature, "K"),
  });
}

/** A scenario's `lines:` block. */
export function formatLines(lines: readonly Line[]): string {
  const items = lines.map((line) => `  - ${lineEntries(line).join("\n    ")}\n`);
  return `lines:\n${items.join("")}`;
}
