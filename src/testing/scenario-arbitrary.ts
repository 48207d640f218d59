import fc, { type Arbitrary } from "fast-check";
import type { Scenario } from "../virtual-instruments/types.js";
import { amplifierArbitrary } from "./amplifier-arbitrary.js";
import { type BenchConstraints, benchArbitrary } from "./bench-arbitrary.js";
import { logBetween, plainRecord } from "./between.js";
import { type LineConstraints, lineArbitrary } from "./line-arbitrary.js";
import { sweepArbitrary } from "./sweep-arbitrary.js";

export interface ScenarioConstraints {
  /** By default 801. */
  readonly points?: number;
  /** One entry for each line. By default there is one line. */
  readonly lines?: readonly LineConstraints[];
  readonly bench?: BenchConstraints | "ideal";
}

/** Whole scenarios: a band, a temperature from 4 to 300 K, an amplifier, its lines and a bench. */
export function scenarioArbitrary({
  points,
  lines = [{}],
  bench,
}: ScenarioConstraints = {}): Arbitrary<Scenario> {
  return fc.tuple(sweepArbitrary(points), logBetween(4, 300)).chain(([sweep, temperature]) =>
    plainRecord<Scenario>({
      name: fc.constant("Generated scenario"),
      seed: fc.nat(),
      sweep: fc.constant(sweep),
      temperature: fc.constant(temperature),
      amplifier: amplifierArbitrary(sweep),
      lines: fc.tuple(
        ...lines.map((line, index) => lineArbitrary(sweep, { name: `line-${index + 1}`, ...line })),
      ),
      bench: bench === "ideal" ? fc.constant({}) : benchArbitrary(sweep, temperature, bench),
    }),
  );
}
