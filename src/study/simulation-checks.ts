import { InputError, MethodRefusal } from "../errors.js";
import { formatSi } from "../numeric/format-si.js";
import type { Simulation, Trial } from "../virtual-instruments/types.js";

function oscillationWarnings({ oscillations }: Trial): string[] {
  return oscillations.map(
    ({ line, frequency }) =>
      `the amplifier would oscillate at ${formatSi(frequency, "Hz")} on the line "${line}", so that line gives no data`,
  );
}

/** The lines that gave no data, and then the bench's own warnings. */
export function simulationWarnings(simulation: Simulation): string[] {
  return [...oscillationWarnings(simulation), ...simulation.warnings];
}

/** Refuses cooldowns in which no line gave any data. `file` is the scenario's. */
export function requireSources(trial: Trial, file?: string): void {
  if (trial.measurement.sources.length > 0) return;
  if (trial.oscillations.length > 0) {
    const causes = oscillationWarnings(trial).join("; ");
    throw new MethodRefusal(`${causes}; make the amplifier stable, or give the line more loss`);
  }
  throw new InputError(
    "lines is missing, so there is nothing to measure; add, for example, lines: [{ name: short, length: 80 mm }]",
    { file },
  );
}
