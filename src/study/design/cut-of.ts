import { MIN_POINTS_PER_CYCLE } from "../../extract/paper/envelope-line.js";
import { abs } from "../../numeric/complex.js";
import { complexAt } from "../../numeric/complex-array.js";
import { centre, drawAll } from "../../numeric/distribution.js";
import { roundTripDelay } from "../../virtual-instruments/cable.js";
import { lineReflection } from "../../virtual-instruments/line.js";
import type { Line, Scenario } from "../../virtual-instruments/types.js";
import { coldCable, lineTemperature } from "./stock.js";
import type { Cut } from "./types.js";

/** `amplifierDelay` is the slope of φc, which makes the ripple faster than the line alone would. */
export function cutOf(line: Line, scenario: Scenario, amplifierDelay: number): Cut {
  const { start, stop } = scenario.sweep;
  const cold = coldCable(line, scenario);
  const delay = roundTripDelay(cold);
  const edges = lineReflection(
    drawAll(line, centre),
    Float64Array.of(start, stop),
    lineTemperature(line, scenario),
  );
  const cycles = (delay + Math.max(amplifierDelay, 0)) * (stop - start);
  return {
    line,
    length: centre(line.length),
    coldLength: cold.length,
    delay,
    reflections: [abs(complexAt(edges, 0)), abs(complexAt(edges, 1))],
    leastPoints: Math.ceil(MIN_POINTS_PER_CYCLE * cycles) + 1,
  };
}
