import { InputError, MethodRefusal } from "../errors.js";
import { formatSi } from "../numeric/format-si.js";
import type { Simulation } from "../virtual-instruments/types.js";

/** What to tell the user of a simulation. It throws where no line gave any data. */
export function simulationWarnings(
  { measurement, oscillations, warnings }: Simulation,
  file: string,
): string[] {
  const oscillating = oscillations.map(
    ({ line, frequency }) =>
      `the amplifier would oscillate at ${formatSi(frequency, "Hz")} on the line "${line}", so that line gives no data`,
  );
  if (measurement.sources.length > 0) return [...oscillating, ...warnings];
  if (oscillating.length > 0) {
    throw new MethodRefusal(
      `${file}: ${oscillating.join("; ")}; make the amplifier stable, or give the line more loss`,
    );
  }
  throw new InputError(
    "lines is missing, so there is nothing to measure; add, for example, lines: [{ name: short, length: 80 mm }]",
    { file },
  );
}
