import { InputError } from "../../errors.js";
import { assumedValues } from "../../model/parts.js";
import { formatSi } from "../../numeric/format-si.js";
import type { CableName } from "../../rf/cables.js";
import type { Scenario } from "../../virtual-instruments/scenario.js";
import { chooseCable } from "./cable.js";
import { designLineSet } from "./line-set.js";
import { designOneLine } from "./one-line.js";
import { designTee } from "./tee.js";
import type { Design, LineSetOptions, SearchOptions, WorkshopLimits } from "./types.js";

/** The flags of `noisewave design`. Lengths are in metres. */
export interface DesignOptions extends Omit<SearchOptions, "cable"> {
  /** By default the cable of the scenario's first line. */
  readonly cable?: CableName;
  /** How many lines a set has. */
  readonly lines?: number;
  /** Whether a line of a set may end in an open. */
  readonly allowOpen?: boolean;
  /** A line that ends in a tee, which cancels gain drift. */
  readonly tee?: boolean;
}

/**
 * What to fabricate for the scenario's amplifier and bench: one line, a tee, or a set of lines. It
 * throws MethodRefusal where no length serves.
 */
export function runDesign(scenario: Scenario, options: DesignOptions = {}): Design {
  checkLimits(options);
  const { cable, note } = chooseCable(scenario, options.cable);
  const design = designOfKind(scenario, { ...options, cable, count: options.lines }, options.tee);
  options.onProgress?.(1);
  const assumed = assumedValues(scenario.amplifier);
  return { ...design, assumed, notes: [note, ...design.notes] };
}

function designOfKind(scenario: Scenario, options: LineSetOptions, tee = false): Design {
  const { count = 1, allowOpen } = options;
  const setFlag = allowOpen ? "--allow-open" : count !== 1 && "--lines";
  const { method = setFlag && !tee ? "three-line" : "fit" } = options;
  if (tee && method !== "fit") {
    throw new InputError(
      `only the fit can find the gain that a tee reveals; leave out --tee or --method ${method}`,
    );
  }
  if (method === "three-line" || method === "per-frequency") {
    return designLineSet(scenario, { ...options, method });
  }
  if (setFlag) {
    const way = tee
      ? "--tee designs one; leave out one of them"
      : `--method ${method} designs one; use --method three-line, whose lines serve the fit too`;
    throw new InputError(`${setFlag} is for a set of lines, but ${way}`);
  }
  return (tee ? designTee : designOneLine)(scenario, { ...options, method });
}

function checkLimits({ minLength = 0, maxLength = Infinity, tolerance = 0 }: WorkshopLimits): void {
  const given = { "--min-length": minLength, "--max-length": maxLength, "--tolerance": tolerance };
  for (const [flag, value] of Object.entries(given)) {
    if (!(value >= 0)) {
      throw new InputError(`${flag} is ${formatSi(value, "m")}, but cannot be negative`);
    }
  }
  if (minLength > maxLength) {
    throw new InputError(
      `--min-length is ${formatSi(minLength, "m")}, which is above the --max-length of ${formatSi(maxLength, "m")}; swap them`,
    );
  }
}
