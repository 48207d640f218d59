import type { Drawn } from "../../numeric/distribution.js";
import { cooldownLabels } from "../cooldowns.js";
import type { Junction } from "../junction.js";
import type { TrialDraws } from "../trial-draws.js";
import type { Line } from "../types.js";

/** What is in the cryostat. `line` is an index into the scenario's lines. */
export type Cooldown =
  | { readonly kind: "amplifier" | "amplifier on load"; readonly line?: undefined }
  | { readonly kind: "line" | "amplifier on line"; readonly line: number };

/** A cooldown, with the errors that were drawn for it. */
export interface Hookup {
  readonly kind: Cooldown["kind"];
  readonly line?: Drawn<Line>;
  /** At the amplifier's input, or at the line where that is alone. */
  readonly input: Junction;
  readonly output: Junction;
  /** The drift, as a power ratio. */
  readonly gain: number;
}

function inputLabel(cooldown: Cooldown): string {
  if (cooldown.line === undefined) return cooldown.kind === "amplifier" ? "s11" : "load";
  const { alone, onAmplifier } = cooldownLabels(cooldown.line);
  return cooldown.kind === "line" ? alone : onAmplifier;
}

/** The labels are those of `simulate`, so that the same trial gives the same errors. */
export function drawHookup(
  cooldown: Cooldown,
  lines: readonly Drawn<Line>[],
  draws: TrialDraws,
): Hookup {
  const label = inputLabel(cooldown);
  return {
    kind: cooldown.kind,
    line: cooldown.line === undefined ? undefined : lines[cooldown.line],
    input: draws.connection(label),
    output: draws.connection("s22"),
    gain: cooldown.kind === "amplifier on line" ? draws.gainDrift(label) : 1,
  };
}
