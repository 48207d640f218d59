import { linspace } from "../numeric/linspace.js";
import type { Sweep } from "./scenario.js";

export function sweepFrequencies({ start, stop, points }: Sweep): Float64Array {
  return linspace(start, stop, points);
}
