import { InputError } from "../errors.js";
import { centre } from "../numeric/distribution.js";
import type { AmplifierDesign, Part } from "./types.js";

function modelsIn(parts: readonly Part[]): string[] {
  return parts.flatMap((part) => {
    if ("feedback" in part) return modelsIn(part.feedback.around);
    return "transistor" in part ? [part.transistor.model] : [];
  });
}

/** The design with its first transistor's drain at `td`, and every other drain in proportion. */
export function withDrainTemperature(design: AmplifierDesign, td: number): AmplifierDesign {
  const { transistors = {} } = design;
  const [first] = modelsIn(design.circuit);
  if (first === undefined) {
    throw new InputError(
      "amplifier.circuit has no transistor, so there is no drain temperature to fit",
    );
  }
  const reference = centre(transistors[first].td);
  const scaled = Object.entries(transistors).map(([name, model]) => [
    name,
    { ...model, td: reference > 0 ? (td * centre(model.td)) / reference : td },
  ]);
  return { ...design, transistors: Object.fromEntries(scaled) };
}
