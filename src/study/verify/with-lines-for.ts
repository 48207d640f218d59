import { centre } from "../../numeric/distribution.js";
import { SPEED_OF_LIGHT } from "../../rf/constants.js";
import type { Line, Scenario } from "../../virtual-instruments/types.js";
import type { ExtractorKind, VerifyCase } from "./types.js";

/**
 * Adds two lines like the first, one half a turn from it and one a quarter turn at the band's
 * middle. Each then serves a one-line method, and the three together have no blind frequency.
 */
function withThreeLines(scenario: Scenario): Scenario {
  const [first] = scenario.lines;
  const { start, stop } = scenario.sweep;
  const speed = centre(first.velocityFactor ?? 1) * SPEED_OF_LIGHT;
  const eighthWave = speed / (4 * (start + stop));
  const lines: Line[] = [
    first,
    { ...first, name: "line-2", termination: first.termination === "open" ? "short" : "open" },
    { ...first, name: "line-3", length: centre(first.length) + eighthWave },
  ];
  return { ...scenario, lines };
}

/** Gives cases of one line the lines that an extractor needs. A fit gets one and three by turns. */
export function withLinesFor(
  cases: readonly VerifyCase[],
  { method }: ExtractorKind,
): VerifyCase[] {
  return cases.map(({ name, scenario }, index) => {
    const single = method === "envelope" || (method === "fit" && index % 2 === 0);
    return { name, scenario: single ? scenario : withThreeLines(scenario) };
  });
}
