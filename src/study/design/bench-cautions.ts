import { attempt, NoisewaveError } from "../../errors.js";
import { formatSi } from "../../numeric/format-si.js";
import { simulate } from "../../virtual-instruments/simulate.js";
import type { Scenario } from "../../virtual-instruments/types.js";

/** Whether the amplifier oscillates on any of the scenario's lines. */
export function oscillates(scenario: Scenario): boolean {
  const simulation = attempt(() => simulate(scenario));
  return !(simulation instanceof NoisewaveError) && simulation.oscillations.length > 0;
}

/** What the bench itself warns of with these lines, such as an amplifier that may oscillate. */
export function benchCautions(scenario: Scenario): string[] {
  const simulation = attempt(() => simulate(scenario));
  if (simulation instanceof NoisewaveError) return [simulation.message];
  return [
    ...simulation.oscillations.map(
      ({ line, frequency }) =>
        `The amplifier would oscillate at ${formatSi(frequency, "Hz")} on ${line}. Make it stable before you cut anything.`,
    ),
    ...simulation.warnings,
  ];
}
