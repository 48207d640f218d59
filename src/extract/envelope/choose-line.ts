import { InputError, MethodRefusal } from "../../errors.js";
import type { Measurement } from "../../rf/measurement.js";
import { LEAST_SHORT, whyNoShort } from "../paper/line-loss.js";
import { type MatchedSource, matchedSource } from "../paper/matched-source.js";
import type { ExtractOptions } from "../types.js";
import { AMPLE_CYCLES, findRipple, type LineRipple } from "./find-ripple.js";

/** With its loss kept, a line need only reflect a tenth of the power. */
const LEAST_CORRECTED = Math.sqrt(0.1);

export interface ChosenLine {
  /** Among the measurement's sources. */
  readonly index: number;
  readonly line: MatchedSource;
  readonly ripple: LineRipple;
}

/** The shortest line with ample cycles, as it has the least loss, or else the longest that works. */
export function chooseLine(measurement: Measurement, options: ExtractOptions): ChosenLine {
  const usable: ChosenLine[] = [];
  const faults = new Set<string>();
  for (const index of candidates(measurement, options.source)) {
    try {
      usable.push(examine(measurement, index, options));
    } catch (error) {
      if (!(error instanceof MethodRefusal)) throw error;
      faults.add(error.message);
    }
  }
  if (usable.length === 0) throw new MethodRefusal([...faults].join(". "));
  usable.sort((a, b) => a.ripple.cycles - b.ripple.cycles);
  return usable.find(({ ripple }) => ripple.cycles >= AMPLE_CYCLES) ?? usable[usable.length - 1];
}

function candidates({ sources }: Measurement, wanted?: string): number[] {
  if (wanted === undefined) return [...sources.keys()];
  const names = sources.map(({ name }) => name);
  if (names.includes(wanted)) return [names.indexOf(wanted)];
  throw new InputError(`there is no source "${wanted}"; choose one of ${names.join(", ")}`);
}

function examine(measurement: Measurement, index: number, options: ExtractOptions): ChosenLine {
  const { correctLoss = false } = options;
  const line = matchedSource(measurement, measurement.sources[index], options);
  const fault = whyNoShort(line, correctLoss ? LEAST_CORRECTED : LEAST_SHORT);
  if (fault) {
    const ways = correctLoss ? "the fit" : "--correct-loss or the fit";
    throw new MethodRefusal(`${fault}; use a line with less loss, or ${ways}`);
  }
  return { index, line, ripple: findRipple(line, correctLoss) };
}
