import fc from "fast-check";
import { createRandom } from "../numeric/random.js";
import { withLinesFor } from "../study/verify/suite.js";
import type { ExtractorKind, VerifyCase } from "../study/verify/types.js";
import { scenarioArbitrary } from "./scenario-arbitrary.js";

/** So many that even a plain method has little error of its own. */
const CYCLES = [48, 64] as const;
const POINTS = 1601;
const IDEAL = scenarioArbitrary({
  points: POINTS,
  lines: [{ cycles: CYCLES, maxLossDb: 0 }],
  bench: "ideal",
});
const REAL = scenarioArbitrary({ points: POINTS, lines: [{ cycles: CYCLES, maxLossDb: 0.3 }] });

/**
 * Random cases for `runVerify`. Each depends only on the seed and its number. Every third has an
 * ideal bench, on which the tolerances are tightest.
 */
export function generatedCases(count: number, kind: ExtractorKind = {}, seed = 1): VerifyCase[] {
  const cases = Array.from({ length: count }, (_, index) => {
    const name = `generated-${index + 1}`;
    const [scenario] = fc.sample(index % 3 === 0 ? IDEAL : REAL, {
      seed: Math.floor(createRandom(seed, name).uniform() * 2 ** 31),
      numRuns: 1,
      unbiased: true,
    });
    return { name, scenario: { ...scenario, name } };
  });
  return withLinesFor(cases, kind);
}
