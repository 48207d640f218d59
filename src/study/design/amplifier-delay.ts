import { modelAmplifier } from "../../model/model-amplifier.js";
import { linspace } from "../../numeric/linspace.js";
import { meanDelay } from "../../rf/delay.js";
import type { Scenario } from "../../virtual-instruments/types.js";

const POINTS = 801;

/** The mean slope of φc, in seconds. It adds to a line's delay in the ripple of Tns. */
export function amplifierDelay({ amplifier, sweep, temperature }: Scenario): number {
  if (sweep.points === 1) return 0;
  const frequencies = linspace(sweep.start, sweep.stop, POINTS);
  const { waves } = modelAmplifier(amplifier, frequencies, temperature);
  return meanDelay(frequencies, waves.correlation);
}
